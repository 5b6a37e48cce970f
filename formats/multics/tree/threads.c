#include "formats/multics/tree/threads.h"

#include "formats/multics/characters.h"

static int compare_places(int64_t a, int64_t b)
{
    return (a > b) - (a < b);
}

static int compare_tokens(const void *left, const void *right)
{
    const struct threaded_token *a = *(void *const *)left, *b = *(void *const *)right;
    int order = compare_names(a->name, b->name);
    return order ? order : compare_places(a->at, b->at);
}

static int compare_nodes(const void *left, const void *right)
{
    const struct threaded_node *a = *(void *const *)left, *b = *(void *const *)right;
    return compare_places(a->at, b->at);
}

static int64_t first_symbol(const struct threaded_block *block, int64_t least)
{
    EACH (node, block->symbols)
        if (node->token && character_count(node->token->name) >= least)
            return pointer_to(block->at, node->at);
    return 0;
}

// The PL/I compiler looks no further than twice the length.
static const struct threaded_token *first_token(const struct threads *threads, int64_t least)
{
    EACH (token, threads->tokens) {
        int64_t length = character_count(token->name);
        if (length >= least)
            return length <= 2 * least || threads->pascal ? token : NULL;
    }
    return NULL;
}

static void work_out_shortcuts(struct threads *threads)
{
    const struct threaded_token *firsts[6];
    for (size_t i = 0; i < COUNT(firsts); i++)
        firsts[i] = first_token(threads, 1 << i);
    EACH (block, threads->blocks) {
        int64_t to[COUNT(firsts)];
        for (size_t i = 0; i < COUNT(firsts); i++)
            to[i] = firsts[i] ? pointer_to(block->at, firsts[i]->at) : 0;
        block->record = (struct block_shortcuts){first_symbol(block, 2),
                                                 first_symbol(block, 4),
                                                 first_symbol(block, 8),
                                                 first_symbol(block, 16),
                                                 to[0],
                                                 to[1],
                                                 to[2],
                                                 to[3],
                                                 to[4],
                                                 to[5]};
    }
}

void work_out_threads(struct threads *threads)
{
    SORT(threads->tokens, compare_tokens);
    SORT(threads->nodes, compare_nodes);
    EACH (node, threads->nodes)
        if (node->token) {
            node->before = node->token->latest;
            node->token->latest = node;
        }
    struct threaded_token *previous = NULL;
    EACH (token, threads->tokens) {
        token->record =
            (struct token){0, token->latest ? pointer_to(token->at, token->latest->at) : 0};
        if (previous)
            previous->record.next_token = pointer_to(previous->at, token->at);
        previous = token;
    }
    work_out_shortcuts(threads);
}

int64_t same_name_link(const struct threaded_node *node)
{
    int64_t distance = node->before ? node->at - node->before->at : 0;
    return distance > 0 && distance < SAME_NAME_REACH ? SAME_NAME_REACH - distance : 0;
}

int64_t same_name_pointer(const struct threaded_node *node)
{
    return node->before ? pointer_to(node->at, node->before->at) : 0;
}
