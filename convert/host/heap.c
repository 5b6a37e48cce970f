#include "convert/host/heap.h"

#include <ctype.h>
#include <limits.h>
#include <malloc.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    HUGE_PAGE = 2 << 20,
    LARGE_BLOCK = 16 << 20,
    THREAD_ROOM = 128 << 20,
    SMALL_HEAP = 48 << 20, // fits a thread's
    LARGE_HEAP = 1 << 30,  // addresses only: a page counts once it is touched
};

// A large block comes from the top of the heap, and malloc's padding follows it.
static void ask_for_huge_pages(size_t padding)
{
    char *top = malloc(HUGE_PAGE);
    if (top)
        madvise(top + -(uintptr_t)top % HUGE_PAGE, padding - HUGE_PAGE, MADV_HUGEPAGE);
    free(top);
}

static uint64_t lesser(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static uint64_t own_limit(void)
{
    struct rlimit addresses = {RLIM_INFINITY}, data = {RLIM_INFINITY};
    getrlimit(RLIMIT_AS, &addresses);
    getrlimit(RLIMIT_DATA, &data);
    return lesser(addresses.rlim_cur, data.rlim_cur);
}

// The rest of the first line of a file that begins with `start`, or "".
static void read_line(const char *path, const char *start, char rest[PATH_MAX])
{
    FILE *stream = fopen(path, "re");
    char line[PATH_MAX];
    for (*rest = 0; stream && !*rest && fgets(line, sizeof line, stream);)
        if (!strncmp(line, start, strlen(start)))
            snprintf(rest, PATH_MAX, "%.*s", (int)strcspn(line + strlen(start), "\n"),
                     line + strlen(start));
    if (stream)
        fclose(stream);
}

// A control group (version 2) is bound by the limits of those above it too.
static uint64_t group_limit(void)
{
    char group[PATH_MAX], path[2 * PATH_MAX], number[PATH_MAX];
    uint64_t limit = UINT64_MAX;
    read_line("/proc/self/cgroup", "0::", group);
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = 0;
        snprintf(path, sizeof path, "/sys/fs/cgroup%s/memory.max", group);
        read_line(path, "", number);
        if (isdigit((unsigned char)*number))
            limit = lesser(limit, strtoull(number, NULL, 10));
    }
    return limit;
}

uint64_t memory_available(void)
{
    uint64_t machine = (uint64_t)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
    return lesser(machine, lesser(own_limit(), group_limit()));
}

unsigned threads_that_fit(unsigned wanted)
{
    return lesser(wanted, own_limit() / THREAD_ROOM + 1);
}

void prepare_heap(void)
{
    bool limited = own_limit() != RLIM_INFINITY;
    int padding = limited ? SMALL_HEAP : LARGE_HEAP;
    if (limited) // a heap for each thread would take 64 MB of addresses
        mallopt(M_ARENA_MAX, 1);
    mallopt(M_MMAP_THRESHOLD, LARGE_BLOCK);
    mallopt(M_TRIM_THRESHOLD, padding + SMALL_HEAP);
    mallopt(M_TOP_PAD, padding);
    ask_for_huge_pages(padding);
    mallopt(M_TOP_PAD, SMALL_HEAP);
}

void prepare_thread_heap(void)
{
    ask_for_huge_pages(SMALL_HEAP);
}
