// Growable lists in a job's arena. A zeroed list is empty.
//
//     LIST(struct symbol *) symbols = {0};
//     APPEND(job, symbols, symbol);
//     EACH (symbol, symbols)
//         use(symbol);
//
// Appending ends the life of pointers into the list, and of copies of it.
//
// EACH is for lists of pointers, none of them NULL. It sees items appended while it runs.
#ifndef IR_SUPPORT_LIST_H
#define IR_SUPPORT_LIST_H

#include "ir/support/job.h"

#include <stdlib.h>

#define LIST(type)                                                                                 \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, room;                                                                        \
    }

// The item is evaluated first, so making it may itself append to the list.
#define APPEND(job, list, ...)                                                                     \
    do {                                                                                           \
        __typeof__(*(list).items) appended_ = __VA_ARGS__;                                         \
        (list).items = reserve(job, (list).items, (list).count, &(list).room, (list).count + 1,    \
                               sizeof appended_);                                                  \
        (list).items[(list).count++] = appended_;                                                  \
    } while (0)

// Empties the list, and gives back its memory.
#define DISCARD(list)                                                                              \
    do {                                                                                           \
        give_back((list).items, (list).room * sizeof *(list).items);                               \
        (list) = (__typeof__(list)){0};                                                            \
    } while (0)

#define EACH(item, list)                                                                           \
    for (size_t item##_index = 0, item##_once = 1; item##_once; item##_once = 0)                   \
        for (__typeof__(*(list).items) item;                                                       \
             item##_index < (list).count && (item = (list).items[item##_index], (void)item, true); \
             item##_index++)

// qsort is not stable: for the same output on every run, `compare` must break all ties.
#define SORT(list, compare)                                                                        \
    do {                                                                                           \
        if ((list).count > 1)                                                                      \
            qsort((list).items, (list).count, sizeof *(list).items, compare);                      \
    } while (0)

// The index of the first `item` of a sorted list that meets a condition, or else the list's count.
#define FIRST_WHERE(list, item, condition)                                                         \
    __extension__({                                                                                \
        size_t low_ = 0, high_ = (list).count;                                                     \
        while (low_ < high_) {                                                                     \
            size_t middle_ = low_ + (high_ - low_) / 2;                                            \
            __typeof__(*(list).items) item = (list).items[middle_];                                \
            if (condition)                                                                         \
                high_ = middle_;                                                                   \
            else                                                                                   \
                low_ = middle_ + 1;                                                                \
        }                                                                                          \
        low_;                                                                                      \
    })

#endif
