/* Asks the system for its cores, memory and time. */
#include "runtime/host/system.h"

#include <fcntl.h>
#include <sched.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

/* Reads the one or two numbers of a control group's limit. False if there is no limit. */
static bool system_read_limit(const char *path, uint64_t numbers[2]) {
    char text[64] = "";
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    bool was_read = read(descriptor, text, sizeof text - 1) > 0;
    close(descriptor);
    char *rest;
    numbers[0] = strtoull(text, &rest, 10);
    numbers[1] = strtoull(rest, NULL, 10);
    return was_read && numbers[0] > 0;
}

unsigned sp_count_cores(void) {
    long count = 0;
#if defined(CPU_COUNT)
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        count = CPU_COUNT(&allowed);
#endif
    if (count < 1)
        count = sysconf(_SC_NPROCESSORS_ONLN);
    if (count <= 1)
        return 1;
    uint64_t quota[2]; /* So much time in each period of so much. */
    if (system_read_limit("/sys/fs/cgroup/cpu.max", quota) && quota[1] > 0 &&
        quota[0] / quota[1] < (uint64_t)count)
        return (unsigned)((quota[0] + quota[1] - 1) / quota[1]);
    return (unsigned)count;
}

size_t sp_memory_size(void) {
    long pages = sysconf(_SC_PHYS_PAGES);
    size_t size = pages > 0 ? (size_t)pages * (size_t)sysconf(_SC_PAGESIZE) : 0;
    uint64_t limit[2];
    bool is_limited = system_read_limit("/sys/fs/cgroup/memory.max", limit) && limit[0] < size;
    return is_limited ? (size_t)limit[0] : size;
}

double sp_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}
