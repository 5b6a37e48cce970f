#include "ir/support/job.h"

#include <sanitizer/asan_interface.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK_SIZE = 64 << 10, LARGEST_SMALL = CHUNK_SIZE / 4, GRAIN = 8, WARNING_LIMIT = 100 };

// Under AddressSanitizer a poisoned gap follows each allocation, so that overruns are caught
// inside the arena too.
#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer)
enum { RED_ZONE = 16 };
#else
enum { RED_ZONE = 0 };
#endif

// Small blocks share a chunk, and each large one has its own.
struct chunk {
    struct chunk *next, **link;
    struct job *owner;
    size_t size;
    _Alignas(GRAIN) uint8_t data[];
};

struct deferred {
    struct deferred *next;
    void (*release)(void *);
    void *resource;
};

struct escape {
    jmp_buf target;
};

void (*job_meter)(ptrdiff_t change);

struct job *job_new(const char *file)
{
    struct job *job = calloc(1, sizeof *job);
    if (!job) {
        fputs("objlift: out of memory\n", stderr);
        exit(2);
    }
    job->file = file;
    return job;
}

static void free_chunk(struct chunk *chunk)
{
    if ((*chunk->link = chunk->next))
        chunk->next->link = chunk->link;
    chunk->owner->allocated -= chunk->size;
    free(chunk);
}

static void empty_pool(struct pool *pool)
{
    for (struct chunk *chunk = pool->chunks, *next; chunk; chunk = next) {
        next = chunk->next;
        free_chunk(chunk);
    }
    *pool = (struct pool){0};
}

void end_stage(struct job *job)
{
    empty_pool(&job->scratch);
}

void job_free(struct job *job)
{
    for (struct deferred *d = job->deferred; d; d = d->next)
        d->release(d->resource);
    end_stage(job);
    empty_pool(&job->lasting);
    if (job->metered && job_meter)
        job_meter(-(ptrdiff_t)job->metered);
    free(job);
}

void job_charge(struct job *job, size_t size)
{
    if (job_meter) {
        job_meter(size);
        job->metered += size;
    }
}

void job_defer(struct job *job, void (*release)(void *), void *resource)
{
    struct deferred *d = NEW(job, struct deferred);
    *d = (struct deferred){job->deferred, release, resource};
    job->deferred = d;
}

static _Noreturn void fail_limit(struct job *job)
{
    fail(job, "needs more than the limit of %d MiB of memory", MEMORY_LIMIT >> 20);
}

static uint8_t *new_chunk(struct job *job, struct pool *pool, size_t size, bool zeroed)
{
    if (size > MEMORY_LIMIT - job->allocated)
        fail_limit(job);
    job_charge(job, size);
    struct chunk *chunk = zeroed ? calloc(1, sizeof *chunk + size) : malloc(sizeof *chunk + size);
    if (!chunk)
        fail(job, "out of memory");
    job->allocated += size;
    *chunk = (struct chunk){pool->chunks, &pool->chunks, job, size};
    if (chunk->next)
        chunk->next->link = &chunk->next;
    pool->chunks = chunk;
    return chunk->data;
}

static void *take_memory(struct job *job, struct pool *pool, size_t count, size_t size, bool zeroed)
{
    size_t total;
    if (__builtin_mul_overflow(count, size, &total) || total > MEMORY_LIMIT)
        fail_limit(job);
    if (total > LARGEST_SMALL)
        return new_chunk(job, pool, total, zeroed);
    size_t step = (total + GRAIN - 1) / GRAIN * GRAIN + RED_ZONE;
    if (!pool->next || step > (size_t)(pool->end - pool->next)) {
        pool->next = new_chunk(job, pool, CHUNK_SIZE, true);
        pool->end = pool->next + CHUNK_SIZE;
        ASAN_POISON_MEMORY_REGION(pool->next, CHUNK_SIZE);
    }
    void *memory = pool->next;
    pool->next += step;
    ASAN_UNPOISON_MEMORY_REGION(memory, total);
    return memory;
}

void *allocate(struct job *job, size_t count, size_t size)
{
    return take_memory(job, &job->lasting, count, size, true);
}

void *allocate_unset(struct job *job, size_t count, size_t size)
{
    return take_memory(job, &job->lasting, count, size, false);
}

void *allocate_scratch(struct job *job, size_t size)
{
    return take_memory(job, &job->scratch, 1, size, true);
}

void give_back(void *block, size_t size)
{
    if (size > LARGEST_SMALL)
        free_chunk((struct chunk *)((uint8_t *)block - offsetof(struct chunk, data)));
    else
        ASAN_POISON_MEMORY_REGION(block, size);
}

void *reserve(struct job *job, void *items, size_t count, size_t *room, size_t needed, size_t size)
{
    if (items && needed <= *room)
        return items;
    size_t grown = *room < 2 ? 4 : *room + *room / (*room * size > LARGEST_SMALL ? 2 : 1);
    if (grown < needed)
        grown = needed;
    void *moved = allocate_unset(job, grown, size);
    if (items) {
        memcpy(moved, items, count * size);
        give_back(items, *room * size);
    }
    *room = grown;
    return moved;
}

char *copy_text(struct job *job, const char *text, size_t length)
{
    char *copy = allocate(job, length + 1, 1);
    if (length)
        memcpy(copy, text, length);
    return copy;
}

char *vformat_text(struct job *job, const char *format, va_list arguments)
{
    char small[256];
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(small, sizeof small, format, again);
    va_end(again);
    if (length < 0)
        fail_limit(job);
    if ((size_t)length < sizeof small)
        return copy_text(job, small, length);
    char *text = allocate(job, (size_t)length + 1, 1);
    vsnprintf(text, (size_t)length + 1, format, arguments);
    return text;
}

char *format_text(struct job *job, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = vformat_text(job, format, arguments);
    va_end(arguments);
    return text;
}

static PRINTF(3, 0) void compose(const struct job *job, char message[MESSAGE_SIZE],
                                 const char *format, va_list arguments)
{
    int used = job->subject ? snprintf(message, MESSAGE_SIZE, "%.300s: ", job->subject) : 0;
    vsnprintf(message + used, MESSAGE_SIZE - used, format, arguments);
}

void fail(struct job *job, const char *format, ...)
{
    char message[MESSAGE_SIZE]; // an argument may be job->error itself
    va_list arguments;
    va_start(arguments, format);
    compose(job, message, format, arguments);
    va_end(arguments);
    memcpy(job->error, message, sizeof message);
    if (!job->escape) {
        fprintf(stderr, "objlift: %s\n", message);
        exit(2);
    }
    longjmp(job->escape->target, 1);
}

void warn(struct job *job, const char *format, ...)
{
    if (job->warning_count > WARNING_LIMIT)
        return;
    char message[MESSAGE_SIZE] = "further warnings are not shown";
    if (job->warning_count < WARNING_LIMIT) {
        va_list arguments;
        va_start(arguments, format);
        compose(job, message, format, arguments);
        va_end(arguments);
    }
    const char *copy = copy_text(job, message, strlen(message));
    job->warnings = reserve(job, job->warnings, job->warning_count, &job->warning_room,
                            job->warning_count + 1, sizeof *job->warnings);
    job->warnings[job->warning_count++] = copy;
}

bool attempt(struct job *job, void (*work)(void *), void *context)
{
    struct escape escape;
    struct escape *outer = job->escape;
    const char *subject = job->subject;
    unsigned depth = job->depth;
    volatile bool finished = false;
    job->escape = &escape;
    if (setjmp(escape.target) == 0) {
        work(context);
        finished = true;
    }
    job->escape = outer;
    job->subject = subject;
    job->depth = depth;
    return finished;
}

void descend(struct job *job, const char *what)
{
    if (++job->depth > NESTING_LIMIT)
        fail(job, "%s nest deeper than the limit of %d, or form a cycle", what, NESTING_LIMIT);
}

void ascend(struct job *job)
{
    job->depth--;
}

bool same_bytes(struct bytes a, struct bytes b)
{
    return a.size == b.size && (!a.size || !memcmp(a.data, b.data, a.size));
}

bool same_text(const char *a, const char *b)
{
    return a && b ? !strcmp(a, b) : a == b;
}
