// One list holds, in the tree's order, all that has been begun and not handed in. A step in it is
// either a node, or the place where the rest of a branch's nodes will go. A thread takes its next
// node from the first such place, and hands in whatever is ready at the head of the list.
//
// Past the budget of memory, a thread waits until its node is at the head. So one node always goes
// on, with nearly all the memory that it would have alone.
#include "convert/bag/walk.h"

#include "convert/host/heap.h"

#include <pthread.h>
#include <stdatomic.h>

enum {
    STEPS_AHEAD = 128, // for each thread: how far the others may run ahead of a slow one
    BUDGET_SHARE = 8,  // the budget is this fraction of the memory that the process may have
};

struct step {
    struct step *next;
    bool is_node, working;
    void *result;
    struct branch branch;
    size_t taken; // of the branch's nodes
};

struct walk {
    const struct walker *walker;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    struct step *head;
    size_t reach; // how many steps from the head a thread looks for work
    bool stopped;
    ptrdiff_t budget;
};

static _Atomic ptrdiff_t memory_in_use;
static _Thread_local struct {
    struct walk *walk;
    const struct step *step; // NULL unless the thread is at work on it, without the lock
} current;

static void meter(ptrdiff_t change)
{
    struct walk *walk = current.walk;
    if (change > 0 && current.step && memory_in_use + change > walk->budget) {
        pthread_mutex_lock(&walk->lock);
        while (walk->head != current.step && memory_in_use + change > walk->budget)
            pthread_cond_wait(&walk->changed, &walk->lock);
        pthread_mutex_unlock(&walk->lock);
    }
    memory_in_use += change;
}

static struct step *new_step(struct step step)
{
    struct step *copy = malloc(sizeof *copy);
    if (!copy)
        fail(job_new(NULL), "out of memory");
    *copy = step;
    return copy;
}

static bool has_more(const struct walk *walk, const struct step *step)
{
    return !walk->stopped && step->taken < step->branch.nodes.count;
}

static void hand_in_ready(struct walk *walk)
{
    for (struct step *step; (step = walk->head) && !step->working && !has_more(walk, step);) {
        if (step->is_node && !walk->walker->hand_in(walk->walker->context, step->result))
            walk->stopped = true;
        if (step->branch.job)
            job_free(step->branch.job);
        walk->head = step->next;
        free(step);
    }
}

// Returns false if there is no work to be had now.
static bool work_on_next(struct walk *walk)
{
    struct step **link = &walk->head;
    for (size_t seen = 0; *link && !has_more(walk, *link); link = &(*link)->next)
        if (++seen == walk->reach)
            return false;
    struct step *place = *link;
    if (!place)
        return false;
    void *node = place->branch.nodes.items[place->taken++];
    struct step *step = new_step((struct step){.next = place, .is_node = true, .working = true});
    *link = step;

    pthread_mutex_unlock(&walk->lock);
    struct branch under = {0};
    current.step = step;
    void *result = walk->walker->work(walk->walker->context, node, &under);
    current.step = NULL;
    pthread_mutex_lock(&walk->lock);

    step->result = result;
    step->working = false;
    if (under.job)
        step->next = new_step((struct step){.next = step->next, .branch = under});
    hand_in_ready(walk);
    pthread_cond_broadcast(&walk->changed);
    return true;
}

static void *run_thread(void *context)
{
    struct walk *walk = context;
    prepare_thread_heap();
    current.walk = walk;
    pthread_mutex_lock(&walk->lock);
    while (walk->head)
        if (!work_on_next(walk))
            pthread_cond_wait(&walk->changed, &walk->lock);
    pthread_mutex_unlock(&walk->lock);
    current.walk = NULL;
    return NULL;
}

void walk(const struct walker *walker, struct branch top, unsigned threads)
{
    threads = threads_that_fit(threads);
    struct walk walk = {walker,
                        PTHREAD_MUTEX_INITIALIZER,
                        PTHREAD_COND_INITIALIZER,
                        new_step((struct step){.branch = top}),
                        .reach = STEPS_AHEAD * threads,
                        .budget = memory_available() / BUDGET_SHARE};
    job_meter = meter;
    hand_in_ready(&walk);
    // The caller is one of the threads, so the walk goes on even if no other can be had.
    pthread_t *others = calloc(threads, sizeof *others);
    unsigned started = 0;
    while (others && started + 1 < threads &&
           pthread_create(&others[started], NULL, run_thread, &walk) == 0)
        started++;
    run_thread(&walk);
    while (started)
        pthread_join(others[--started], NULL);
    free(others);
    job_meter = NULL;
}
