/* Finds the type system files in a document's folder, whatever they are called, and gives their
 * declarations. A machine keeps those of the last folder, so a batch reads each file once. */
#include "runtime/host/formats/uima/uima_types.h"

#include "runtime/core/memory/memory.h"
#include "runtime/host/formats/xml/xml.h"
#include "runtime/host/formats/xml/xml_parse.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

/* Enough for a licence before the root element, in UTF-16. */
enum { UIMA_SAMPLE_SIZE = 16384 };

/* The declarations of the last folder. The open listing and the buffers are here too, so that they
 * are freed after a failure. */
typedef struct uima_folder {
    bool is_read;
    sp_buffer path; /* The folder with its slash, which takes `size` bytes, and a file's name. */
    size_t size;
    sp_buffer declarations;
    DIR *listing;
    sp_buffer file, message;
} uima_folder;

/* The reading of one folder's files. A description's parts are empty until they have been met. */
typedef struct uima_description {
    sp_document *document;
    uima_folder *folder;
    sp_map *listed; /* A set of declarations. */
    bool in_type, in_feature, is_shared;
    sp_slice type, feature, range;
} uima_description;

static sp_slice uima_local_name(sp_slice name) {
    const char *colon = memchr(name.bytes, ':', name.size);
    return colon ? sp_xml_after(name, (size_t)(colon + 1 - name.bytes)) : name;
}

bool sp_uima_is_type_system(const char *name, sp_slice start) {
    return strcasecmp(sp_path_extension(name), ".xml") == 0 &&
           sp_slice_is(uima_local_name(sp_xml_tag_name(sp_xml_first_content(start))),
                       "typeSystemDescription");
}

static void uima_list_declaration(uima_description *description, sp_slice feature, sp_slice range) {
    sp_vm *vm = description->document->vm;
    if (description->type.size == 0 || feature.size == 0 || range.size == 0)
        return;
    sp_symbol key = sp_uima_feature_key(vm, description->type, feature);
    key = sp_uima_feature_key(vm, sp_xml_name(vm, key), range);
    if (sp_get_by_symbol(vm, description->listed, key) != SP_NULL)
        return;
    sp_set_by_symbol(vm, description->listed, key, SP_BOOLEAN(true));
    sp_buffer_format(&description->folder->declarations, "%.*s\n",
                     SP_XML_ARGUMENT(sp_xml_name(vm, key)));
}

/* An array or list that several features may share is written apart, and referred to. */
static void uima_list_feature(uima_description *description) {
    sp_slice range = description->range;
    if (description->is_shared && sp_uima_container_named(range).kind != SP_UIMA_UNKNOWN)
        range = sp_xml_join(description->document->vm, "", range, SP_UIMA_SHARED);
    uima_list_declaration(description, description->feature, range);
    description->in_feature = description->is_shared = false;
    description->feature = description->range = sp_slice_of("");
}

static void uima_describe_start(void *state, sp_symbol name, const char *const *attributes) {
    (void)attributes;
    uima_description *description = state;
    sp_slice tag = uima_local_name(sp_xml_name(description->document->vm, name));
    description->in_type |= sp_slice_is(tag, "typeDescription");
    description->in_feature |= sp_slice_is(tag, "featureDescription");
    sp_buffer_clear(&description->document->text);
}

/* The first word since the last start tag. As a symbol, it takes memory only once. */
static sp_slice uima_described_word(const uima_description *description) {
    sp_document *document = description->document;
    sp_slice text = {document->text.bytes, document->text.size}, word = sp_slice_of("");
    sp_xml_next_word(&text, &word);
    return sp_xml_name(document->vm, sp_intern(document->vm, word.bytes, word.size));
}

static void uima_describe_end(void *state, sp_symbol name) {
    uima_description *description = state;
    sp_slice tag = uima_local_name(sp_xml_name(description->document->vm, name));
    if (sp_slice_is(tag, "name") && description->in_type) {
        sp_slice *name_of = description->in_feature ? &description->feature : &description->type;
        *name_of = uima_described_word(description);
    } else if (sp_slice_is(tag, "supertypeName")) {
        uima_list_declaration(description, sp_slice_of("-"), uima_described_word(description));
    } else if (sp_slice_is(tag, "rangeTypeName")) {
        description->range = uima_described_word(description);
    } else if (sp_slice_is(tag, "multipleReferencesAllowed")) {
        description->is_shared = sp_slice_is(uima_described_word(description), "true");
    } else if (sp_slice_is(tag, "featureDescription")) {
        uima_list_feature(description);
    } else if (sp_slice_is(tag, "typeDescription")) {
        description->in_type = false;
        description->type = sp_slice_of("");
    }
}

static void uima_describe_text(void *state, sp_slice text) {
    sp_xml_gather_text(((uima_description *)state)->document, text);
}

static void uima_describe_file(sp_vm *vm, void *context) {
    uima_description *description = context;
    uima_folder *folder = description->folder;
    description->document->line = 1;
    sp_buffer_clear(&folder->file);
    sp_decoder decoder = {.find_declaration = sp_xml_find_encoding};
    if (!sp_decode_file(&decoder, sp_buffer_text(&folder->path), SP_MAX_TYPE_SYSTEM_SIZE,
                        &folder->file, &folder->message))
        sp_fail(vm, "%s", sp_buffer_text(&folder->message));
    const sp_record record = {.line = 1,
                              .content = {sp_buffer_text(&folder->file), folder->file.size}};
    const sp_xml_handler handler = {
        description, uima_describe_start, uima_describe_end, uima_describe_text, NULL, false};
    sp_xml_parse(description->document, &record, true, &handler);
}

/* Skipping a type system would change the fields, so a file that cannot be read is an error. Lack
 * of permission only gets a warning, since a shared folder may hold other people's files. */
static void uima_check_read(sp_vm *vm, const char *path, int error) {
    if (error == EACCES)
        sp_warn(vm, "%s: warning: cannot look for a type system here: %s", path, strerror(error));
    else if (error != 0 && error != ENOENT)
        sp_fail(vm, "cannot look for a type system in %s: %s", path, strerror(error));
}

/* Looks at the start of the file that `path` names. */
static bool uima_names_type_system(sp_vm *vm, uima_folder *folder) {
    const char *path = sp_buffer_text(&folder->path);
    struct stat status;
    if (strcasecmp(sp_path_extension(path), ".xml") != 0 || stat(path, &status) != 0 ||
        !S_ISREG(status.st_mode))
        return false;
    sp_buffer *sample = &folder->file;
    sp_buffer_clear(sample);
    if (!sp_buffer_reserve(sample, UIMA_SAMPLE_SIZE))
        sp_fail_memory(vm);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    ssize_t size = descriptor < 0 ? -1 : read(descriptor, sample->bytes, UIMA_SAMPLE_SIZE);
    int error = size < 0 ? errno : 0;
    if (descriptor >= 0)
        close(descriptor);
    uima_check_read(vm, path, error);
    sample->size = size > 0 ? (size_t)size : 0;
    bool is_text = sp_decode_sample(NULL, sample);
    if (sample->failed)
        sp_fail_memory(vm);
    return is_text && sp_uima_is_type_system(path, (sp_slice){sample->bytes, sample->size});
}

static void uima_read_entry(uima_description *description, const char *name) {
    sp_document *document = description->document;
    sp_vm *vm = document->vm;
    uima_folder *folder = description->folder;
    folder->path.size = folder->size;
    sp_buffer_add_text(&folder->path, name);
    if (folder->path.failed)
        sp_fail_memory(vm);
    sp_check_stop(vm);
    sp_buffer_clear(&folder->message);
    if (!uima_names_type_system(vm, folder) || sp_protect(vm, uima_describe_file, description))
        return;
    uint64_t line = document->line;
    document->line = document->record->line;
    const char *cause = sp_buffer_text(&vm->error);
    sp_fail(vm, "in the type system %s:%" PRIu64 ": %.*s", sp_buffer_text(&folder->path), line,
            (int)strcspn(cause, "\n"), cause);
}

static void uima_close_listing(uima_folder *folder) {
    if (folder->listing)
        closedir(folder->listing);
    folder->listing = NULL;
}

static const struct dirent *uima_next(sp_document *document, uima_folder *folder) {
    errno = 0;
    const struct dirent *entry = readdir(folder->listing);
    uima_check_read(document->vm, "the document's folder", entry ? 0 : errno);
    return entry;
}

static void uima_read_folder(sp_document *document, uima_folder *folder, sp_slice path) {
    folder->is_read = false;
    folder->size = path.size;
    sp_buffer_clear(&folder->declarations);
    sp_buffer_clear(&folder->path);
    sp_buffer_format(&folder->path, "%.*s.", SP_XML_ARGUMENT(path));
    uima_close_listing(folder);
    folder->listing = opendir(sp_buffer_text(&folder->path));
    uima_check_read(document->vm, sp_buffer_text(&folder->path), folder->listing ? 0 : errno);
    uima_description description = {document, folder, .listed = sp_map_new(document->vm)};
    for (const struct dirent *entry; folder->listing && (entry = uima_next(document, folder));)
        if (entry->d_name[0] != '.')
            uima_read_entry(&description, entry->d_name);
    uima_close_listing(folder);
    if (folder->declarations.failed || folder->path.failed)
        sp_fail_memory(document->vm);
    sp_buffer_clear(&document->text);
    folder->is_read = true;
}

static void uima_release_folder(void *state) {
    uima_folder *folder = state;
    uima_close_listing(folder);
    sp_buffer_free(&folder->path);
    sp_buffer_free(&folder->declarations);
    sp_buffer_free(&folder->file);
    sp_buffer_free(&folder->message);
    sp_free(folder);
}

sp_slice sp_uima_folder_declarations(sp_document *document) {
    const char *file = document->record->path;
    if (!file)
        return sp_slice_of("");
    sp_slot *slot = sp_extension_slot(document->vm, "uima");
    if (!slot->state)
        *slot = (sp_slot){sp_allocate(1, sizeof(uima_folder)), uima_release_folder};
    uima_folder *folder = slot->state;
    if (!folder)
        sp_fail_memory(document->vm);
    const char *slash = strrchr(file, '/');
    sp_slice path = {file, slash ? (size_t)(slash + 1 - file) : 0};
    if (!folder->is_read || !sp_slice_equal(path, (sp_slice){folder->path.bytes, folder->size}))
        uima_read_folder(document, folder, path);
    return (sp_slice){sp_buffer_text(&folder->declarations), folder->declarations.size};
}
