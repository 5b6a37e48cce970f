// How much memory the process may have, and advice to malloc and the kernel. The advice avoids most
// page faults, which would take longer than reading the files does.
#ifndef CONVERT_HOST_HEAP_H
#define CONVERT_HOST_HEAP_H

#include <stdint.h>

// The least of the machine's memory, its control group's limit, and the process's own limits.
uint64_t memory_available(void);

// No more than are wanted. Each thread takes addresses for its stack, and those may be limited.
unsigned threads_that_fit(unsigned wanted);

// Once, at the start: malloc is to keep what each file frees for the next, in huge pages.
void prepare_heap(void);

// In each further thread that works on files, which has a heap of its own.
void prepare_thread_heap(void);

#endif
