// CUnit tests that register themselves. Each file is a suite, and each test gets a fresh job:
//
//     TEST(a_field_may_cross_a_word)
//     {
//         CU_ASSERT_EQUAL(...);
//     }
//
// A failure of the job fails the test with its message. `unit-tests WORD` runs only the tests
// that have WORD in their name or their file's.
#ifndef TESTS_UNIT_TEST_H
#define TESTS_UNIT_TEST_H

#include "ir/support/job.h"

#include <CUnit/CUnit.h>

void register_test(const char *file, const char *name, CU_TestFunc run);
void run_with_job(void (*body)(struct job *));

#define TEST(name)                                                                                 \
    static void name(struct job *job);                                                             \
    static void run_##name(void)                                                                   \
    {                                                                                              \
        run_with_job(name);                                                                        \
    }                                                                                              \
    __attribute__((constructor)) static void register_##name(void)                                 \
    {                                                                                              \
        register_test(__FILE__, #name, run_##name);                                                \
    }                                                                                              \
    static void name(struct job *job __attribute__((unused)))

// Like CUnit's own, but a failure shows both values.
#define ASSERT_NUMBER(actual, expected) assert_number(actual, expected, #actual, __FILE__, __LINE__)
#define ASSERT_TEXT(actual, expected) assert_text(actual, expected, #actual, __FILE__, __LINE__)

// Ends the test unless the condition holds.
#define REQUIRE(condition)                                                                         \
    do {                                                                                           \
        if (!(condition))                                                                          \
            fail(job, "%s:%d: %s does not hold", __FILE__, __LINE__, #condition);                  \
    } while (0)

// work(context) must fail, with `part` in its message.
#define ASSERT_FAILS(work, context, part) assert_fails(job, work, context, part, __FILE__, __LINE__)

void assert_number(int64_t actual, int64_t expected, const char *what, const char *file, int line);
void assert_text(const char *actual, const char *expected, const char *what, const char *file,
                 int line);
void assert_fails(struct job *job, void (*work)(void *), void *context, const char *part,
                  const char *file, int line);

#endif
