// A job is the work on one input: its memory, its messages and its way out.
//
// Memory comes from the job's arena, zeroed, and is freed at once by job_free. Only scratch, and
// the storage of lists, buffers and maps, goes earlier. Allocation never returns NULL: past the
// job's limit it fails.
//
// Failure does not return. fail() unwinds to the innermost attempt(), which returns false and
// leaves the message in job->error. So code that holds a library's resource hands it to
// job_defer rather than releasing it on every path.
//
// Jobs share nothing but the meter, so each thread may run its own.
#ifndef IR_SUPPORT_JOB_H
#define IR_SUPPORT_JOB_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define PRINTF(format_index, first) __attribute__((format(printf, format_index, first)))
#define FRESH __attribute__((returns_nonnull))

enum {
    MEMORY_LIMIT = 768 << 20, // octets in one job's arena
    NESTING_LIMIT = 200,      // depth of scopes, types, expressions and native trees
    MESSAGE_SIZE = 1024,
};

// Octets that someone else owns.
struct bytes {
    const uint8_t *data;
    size_t size;
};

bool same_bytes(struct bytes a, struct bytes b);
// Like !strcmp, but either may be NULL.
bool same_text(const char *a, const char *b);

struct job {
    const char *file;    // the input's name, for whoever prints the messages
    const char *subject; // if set, the entity being worked on: messages begin with it
    char error[MESSAGE_SIZE];
    const char **warnings; // in order; whoever runs the job prints them
    size_t warning_count;

    // The rest is private.
    struct pool {
        struct chunk *chunks;
        uint8_t *next, *end;
    } lasting, scratch;
    size_t allocated, metered;
    size_t warning_room;
    const struct expr *constants[251]; // recent ones, for ir/expr.c to share
    struct deferred *deferred;
    struct escape *escape;
    unsigned depth;
};

struct job *job_new(const char *file) FRESH;
void job_free(struct job *job);

// If set, is told before any job takes memory, and after it has freed it. It may wait.
extern void (*job_meter)(ptrdiff_t change);

// For the meter: the job is about to hold that much outside its arena.
void job_charge(struct job *job, size_t size);

// Calls release(resource) when the job is freed, latest first.
void job_defer(struct job *job, void (*release)(void *), void *resource);

void *allocate(struct job *job, size_t count, size_t size) FRESH;
#define NEW(job, type) ((type *)allocate(job, 1, sizeof(type)))

// The same without the zeros, for a large block that the caller fills.
void *allocate_unset(struct job *job, size_t count, size_t size) FRESH;

// For the many records that one stage needs only for itself, such as a reader's cards. They last
// until the stage's caller ends it.
void *allocate_scratch(struct job *job, size_t size) FRESH;
#define SCRATCH(job, type) ((type *)allocate_scratch(job, sizeof(type)))
void end_stage(struct job *job);

// Ends the life of a block that was allocated with just that size. A large one is freed.
void give_back(void *block, size_t size);

// Gives room for `needed` items. If `*room` is too small it moves the first `count`, and gives the
// old block back. The rest is unset.
void *reserve(struct job *job, void *items, size_t count, size_t *room, size_t needed,
              size_t size) FRESH;

char *copy_text(struct job *job, const char *text, size_t length) FRESH;
char *format_text(struct job *job, const char *format, ...) PRINTF(2, 3) FRESH;
char *vformat_text(struct job *job, const char *format, va_list arguments) PRINTF(2, 0) FRESH;

// Messages are lower case, have no full stop, and leave the file's name to whoever prints them.
_Noreturn void fail(struct job *job, const char *format, ...) PRINTF(2, 3);
void warn(struct job *job, const char *format, ...) PRINTF(2, 3);

// Runs work(context). Returns false if it failed.
bool attempt(struct job *job, void (*work)(void *), void *context);

// Brackets one level of recursion over input, and fails past NESTING_LIMIT.
void descend(struct job *job, const char *what);
void ascend(struct job *job);

#endif
