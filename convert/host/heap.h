// Page faults would take longer than reading the files does. These give malloc and the kernel
// advice that avoids most of them, and nothing depends on its being taken.
#ifndef CONVERT_HOST_HEAP_H
#define CONVERT_HOST_HEAP_H

// Once, at the start: malloc is to keep what each file frees for the next, in huge pages.
void prepare_heap(void);

// In each further thread that works on files, which has a heap of its own.
void prepare_thread_heap(void);

#endif
