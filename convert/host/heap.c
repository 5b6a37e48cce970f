#include "convert/host/heap.h"

#include <malloc.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>

enum {
    HUGE_PAGE = 2 << 20,
    LARGE_BLOCK = 16 << 20,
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

static bool is_unlimited(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur == RLIM_INFINITY;
}

void prepare_heap(void)
{
    int padding = is_unlimited(RLIMIT_AS) && is_unlimited(RLIMIT_DATA) ? LARGE_HEAP : SMALL_HEAP;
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
