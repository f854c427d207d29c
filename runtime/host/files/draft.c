/* Writes a file under a hidden name beside its own, and renames it once it is complete. */
#include "runtime/host/run.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>
#ifdef __linux__
#include <linux/limits.h>
#include <sys/xattr.h>
#endif

#define DRAFT_NAMES_TO_TRY 1000
#define DRAFT_MOST_LINKS 40

static void draft_close_deflater(sp_draft *draft) {
    draft->compression->close(draft->deflater);
    draft->deflater = NULL;
}

void sp_draft_discard(sp_run *run, sp_draft *draft) {
    if (draft->deflater != NULL)
        draft_close_deflater(draft);
    if (draft->descriptor >= 0)
        close(draft->descriptor);
    draft->descriptor = -1;
    pthread_mutex_lock(&run->sink.lock);
    if (draft->temporary.size > 0)
        unlink(draft->temporary.bytes);
    draft->temporary.size = 0;
    pthread_mutex_unlock(&run->sink.lock);
}

static bool draft_check(sp_run *run, sp_draft *draft, int error) {
    if (sp_check_written(run, sp_buffer_text(&draft->path), error))
        return true;
    sp_draft_discard(run, draft);
    return false;
}

bool sp_make_folders(sp_run *run, const char *path) {
    sp_buffer folder = {0};
    int error = 0;
    for (const char *at = path; error == 0 && (at = strchr(at + 1, '/')) != NULL;) {
        folder.size = 0;
        sp_buffer_add(&folder, path, (size_t)(at - path));
        if (folder.failed)
            error = ENOMEM;
        else if (mkdir(sp_buffer_text(&folder), 0777) != 0 && errno != EEXIST)
            error = errno;
    }
    sp_buffer_free(&folder);
    return sp_check_written(run, path, error);
}

static size_t draft_folder_size(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash != NULL ? (size_t)(slash + 1 - path) : 0;
}

/* Gives 0 or an error number. */
static int draft_create(sp_draft *draft, mode_t mode) {
    const char *path = sp_buffer_text(&draft->path);
    int error = EEXIST;
    for (int attempt = 0; error == EEXIST && attempt < DRAFT_NAMES_TO_TRY; attempt++) {
        sp_buffer_clear(&draft->temporary);
        sp_buffer_add(&draft->temporary, path, draft_folder_size(path));
        sp_buffer_format(&draft->temporary, ".spaniel-%ld-%d", (long)getpid(), attempt);
        if (draft->temporary.failed) {
            error = ENOMEM;
            break;
        }
        draft->descriptor =
            open(sp_buffer_text(&draft->temporary), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        error = draft->descriptor < 0 ? errno : 0;
    }
    if (error != 0)
        draft->temporary.size = 0;
    return error;
}

/* Makes the draft's path that of the file at the end of any links, whether or not it exists. Gives
 * 0 or an error number. */
static int draft_follow_links(sp_draft *draft) {
    char target[PATH_MAX];
    for (int count = 0; count < DRAFT_MOST_LINKS && !draft->path.failed; count++) {
        const char *path = sp_buffer_text(&draft->path);
        ssize_t size = readlink(path, target, sizeof target);
        if (size <= 0)
            return 0;
        draft->path.size = target[0] == '/' ? 0 : draft_folder_size(path);
        sp_buffer_add(&draft->path, target, (size_t)size);
    }
    return draft->path.failed ? ENOMEM : ELOOP;
}

/* Copies the list that gives further users access to a file, where the system has such lists. */
static void draft_copy_access_list(SP_UNUSED sp_draft *draft) {
#ifdef __linux__
    static const char name[] = "system.posix_acl_access";
    char list[XATTR_SIZE_MAX];
    ssize_t size = getxattr(sp_buffer_text(&draft->path), name, list, sizeof list);
    if (size > 0)
        fsetxattr(draft->descriptor, name, list, (size_t)size, 0);
    else
        fremovexattr(draft->descriptor, name);
#endif
}

/* Only root can give a file away, but anyone can keep a group that they belong to. If the group
 * changes, its new members must not gain what the old ones had. */
static void draft_copy_permissions(sp_run *run, sp_draft *draft, const struct stat *old) {
    struct stat status;
    bool keeps_group = fchown(draft->descriptor, old->st_uid, old->st_gid) == 0 ||
                       fchown(draft->descriptor, (uid_t)-1, old->st_gid) == 0 ||
                       (fstat(draft->descriptor, &status) == 0 && status.st_gid == old->st_gid);
    mode_t mode = old->st_mode & 0777;
    mode_t others_as_group = (mode & S_IRWXO) << 3;
    if (keeps_group) {
        draft_copy_access_list(draft);
    } else if ((mode & S_IRWXG) != others_as_group) {
        mode &= ~(mode_t)S_IRWXG | others_as_group;
        sp_console_say(run->console, SP_SEVERITY_WARNING,
                       "%s cannot keep its group, as you are not a member of it",
                       sp_buffer_text(&draft->path));
    }
    fchmod(draft->descriptor, mode);
}

/* A file that is replaced keeps its owner and permissions, and a link to it stays a link. */
static int draft_start(sp_run *run, sp_draft *draft, const char *path, const struct stat *old) {
    int error = old != NULL && access(path, W_OK) != 0 ? errno : draft_follow_links(draft);
    if (error != 0)
        return error;
    pthread_mutex_lock(&run->sink.lock);
    error = draft_create(draft, old != NULL ? 0600 : 0666);
    pthread_mutex_unlock(&run->sink.lock);
    if (error == 0 && old != NULL)
        draft_copy_permissions(run, draft, old);
    /* A sync takes milliseconds, which a folder of new files is spared: it has nothing to lose. */
    draft->needs_sync = old != NULL || !run->sink.is_folder;
    return error;
}

/* Such a path stands for a file that someone has open, who would lose it if it were replaced. */
static bool draft_names_descriptor(const char *path) {
    static const char *const starts[] = {"/dev/stderr", "/dev/fd/", "/proc/self/fd/"};
    for (size_t i = 0; i < SP_COUNT(starts); i++)
        if (strncmp(path, starts[i], strlen(starts[i])) == 0)
            return true;
    return false;
}

bool sp_draft_open(sp_run *run, sp_draft *draft, const char *path) {
    sp_buffer_clear(&draft->path);
    sp_buffer_add_text(&draft->path, path);
    if (draft->path.failed)
        return sp_run_abandon(run, "out of memory");
    const sp_format *wrapper = sp_wrapper_of_path(path);
    draft->compression = wrapper->compression;
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (exists && sp_sources_include(&run->sources, &old))
        return sp_run_abandon(run, "cannot write %s: it is an input", path);
    if (!exists || (S_ISREG(old.st_mode) && !draft_names_descriptor(path)))
        return draft_check(run, draft, draft_start(run, draft, path, exists ? &old : NULL));
    draft->descriptor = open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
    return draft_check(run, draft, draft->descriptor < 0 ? errno : 0);
}

/* Gives 0 or an error number. */
static int draft_send(sp_draft *draft, sp_slice text, bool is_last) {
    if (draft->compression != NULL)
        return draft->compression->deflate(&draft->deflater, draft->descriptor, text, is_last);
    return sp_write_all(draft->descriptor, text.bytes, text.size);
}

bool sp_draft_write(sp_run *run, sp_draft *draft, const char *bytes, size_t size) {
    return draft_check(run, draft, draft_send(draft, (sp_slice){bytes, size}, false));
}

bool sp_draft_commit(sp_run *run, sp_draft *draft) {
    int error = draft_send(draft, (sp_slice){"", 0}, true);
    if (draft->deflater != NULL)
        draft_close_deflater(draft);
    /* Without the sync, a power cut could leave the new name on a file that is still empty. */
    if (error == 0 && draft->temporary.size > 0 && draft->needs_sync &&
        fsync(draft->descriptor) != 0 && errno != EINVAL)
        error = errno;
    if (close(draft->descriptor) != 0 && error == 0)
        error = errno;
    draft->descriptor = -1;
    pthread_mutex_lock(&run->sink.lock);
    if (error == 0 && draft->temporary.size > 0) {
        if (rename(draft->temporary.bytes, sp_buffer_text(&draft->path)) == 0)
            draft->temporary.size = 0;
        else
            error = errno;
    }
    pthread_mutex_unlock(&run->sink.lock);
    return draft_check(run, draft, error);
}
