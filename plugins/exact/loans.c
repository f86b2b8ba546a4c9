#include "loans.h"

#include <pthread.h>
#include <stdlib.h>

/* A smaller level is made again sooner than it is looked for and offered. */
enum { LEAST_EMBEDDINGS = 2048, BUCKETS = 1024 };

/* The lender frees it, some time after the last holder has let go. */
struct loan {
    loan *next; /* in its bucket */
    uint32_t holders;
    uint32_t threshold, depth;
    level level;     /* with its own copies of the legs and children */
    uint32_t path[]; /* the `leg` of each level from 1 */
};

struct market {
    pthread_mutex_t lock; /* also over every loan */
    loan *buckets[BUCKETS];
};

market *market_new(void)
{
    market *it = calloc(1, sizeof *it);
    if (it)
        pthread_mutex_init(&it->lock, NULL);
    return it;
}

void market_free(market *it)
{
    if (it)
        pthread_mutex_destroy(&it->lock);
    free(it);
}

static loan **bucket_of(const tree *t, const level *it)
{
    return &t->market->buckets[it->path_hash % BUCKETS];
}

static void loan_free(loan *it)
{
    free(it->level.legs.at);
    free(it->level.children.at);
    free(it);
}

static void withdraw(const tree *t, loan *it)
{
    loan **link = bucket_of(t, &it->level);
    while (*link != it)
        link = &(*link)->next;
    *link = it->next;
    loan_free(it);
}

/* Drops what nobody holds, and finds how far the rest reaches. With the lock held. */
static void review(tree *t)
{
    size_t kept = 0;
    bool needs_old_stacks = false;
    t->lent_end = 0;
    for (size_t i = 0; i < t->lent.count; i++) {
        loan *it = t->lent.at[i];
        if (!it->holders) {
            withdraw(t, it);
            continue;
        }
        t->lent.at[kept++] = it;
        if (it->level.base != t->stack)
            needs_old_stacks = true;
        else if (it->level.end > t->lent_end)
            t->lent_end = it->level.end;
    }
    t->lent.count = kept;
    while (!needs_old_stacks && t->old_stacks.count)
        free(t->old_stacks.at[--t->old_stacks.count]);
}

static lode_status copy_legs(level *to, const level *from)
{
    LODE_TRY(LODE_RESERVE(to->legs, from->legs.count));
    LODE_TRY(LODE_RESERVE(to->children, from->children.count));
    to->legs.count = from->legs.count;
    to->children.count = from->children.count;
    memcpy(to->legs.at, from->legs.at, from->legs.count * sizeof(leg));
    memcpy(to->children.at, from->children.at, from->children.count * sizeof(uint32_t));
    return LODE_OK;
}

/* Lending above the gaps that other loans leave could push the stack up without bound. */
static bool lies_low(const tree *t)
{
    size_t needed = 0;
    for (const level *each = t->levels.at; each <= tree_level(t); each++) {
        const level *made = each->loan ? &each->loan->level : each;
        needed += made->end - made->start;
    }
    return tree_level(t)->end <= 2 * needed;
}

lode_status loan_offer(tree *t)
{
    level *here = tree_level(t);
    if (!t->market || !t->depth || here->count < LEAST_EMBEDDINGS || here->loan || here->probed ||
        !lies_low(t))
        return LODE_OK;
    LODE_TRY(LODE_RESERVE(t->lent, t->lent.count + 1));
    loan *it = malloc(sizeof *it + t->depth * sizeof *it->path);
    if (!it)
        return LODE_NO_MEMORY;
    *it = (loan){.holders = 1, .threshold = t->threshold, .depth = t->depth, .level = *here};
    memset(&it->level.legs, 0, sizeof it->level.legs);
    it->level.children = (lode_ids){0};
    /* Embeddings that are borrowed in turn are not kept by this loan. The taker has its own. */
    if (here->embeddings_base != here->base)
        it->level.embeddings_base = NULL;
    if (copy_legs(&it->level, here) != LODE_OK) {
        loan_free(it);
        return LODE_NO_MEMORY;
    }
    for (uint32_t d = 0; d < t->depth; d++)
        it->path[d] = t->levels.at[d + 1].leg;
    pthread_mutex_lock(&t->market->lock);
    it->next = *bucket_of(t, here);
    here->loan = *bucket_of(t, here) = t->lent.at[t->lent.count++] = it;
    pthread_mutex_unlock(&t->market->lock);
    return LODE_OK;
}

static bool is_of_current_level(const loan *it, const tree *t)
{
    bool is_same = it->depth == t->depth && it->threshold == t->threshold;
    for (uint32_t d = t->depth; is_same && d; d--)
        is_same = it->path[d - 1] == t->levels.at[d].leg;
    return is_same;
}

static lode_status adopt(level *here, loan *it)
{
    LODE_TRY(copy_legs(here, &it->level));
    level own = *here;
    *here = it->level;
    here->legs = own.legs;
    here->children = own.children;
    here->start = own.start;
    here->end = own.end;
    here->limit = own.limit;
    here->loan = it;
    it->holders++;
    if (!here->embeddings_base) {
        here->embeddings_base = own.embeddings_base;
        here->embeddings = own.embeddings;
    }
    return LODE_OK;
}

lode_status loan_take(tree *t)
{
    level *here = tree_level(t);
    if (!t->market || here->count < LEAST_EMBEDDINGS || here[-1].probed)
        return LODE_DONE;
    pthread_mutex_lock(&t->market->lock);
    review(t);
    loan *it = *bucket_of(t, here);
    while (it && !is_of_current_level(it, t))
        it = it->next;
    lode_status status = it ? adopt(here, it) : LODE_DONE;
    pthread_mutex_unlock(&t->market->lock);
    return status;
}

void loan_end(tree *t)
{
    level *here = tree_level(t);
    if (!here->loan)
        return;
    pthread_mutex_lock(&t->market->lock);
    here->loan->holders--;
    here->loan = NULL;
    review(t);
    pthread_mutex_unlock(&t->market->lock);
}

static bool others_read_stack(const tree *t)
{
    size_t holders = 0;
    for (size_t i = 0; i < t->lent.count; i++)
        holders += t->lent.at[i]->level.base == t->stack ? t->lent.at[i]->holders : 0;
    for (const level *each = t->levels.at; each <= tree_level(t); each++)
        holders -= each->loan && each->loan->level.base == t->stack;
    return holders > 0;
}

static void follow_stack(level *it, uintptr_t from, char *to)
{
    if ((uintptr_t)it->base == from)
        it->base = to;
    if ((uintptr_t)it->embeddings_base == from)
        it->embeddings_base = to;
}

static lode_status copy_stack(tree *t, size_t size)
{
    char *copy = NULL;
    size_t capacity = 0;
    LODE_TRY(LODE_RESERVE(t->old_stacks, t->old_stacks.count + 1));
    LODE_TRY(lode_grow(&copy, &capacity, size > 2 * t->stack_size ? size : 2 * t->stack_size, 1));
    t->old_stacks.at[t->old_stacks.count++] = t->stack;
    t->stack = memcpy(copy, t->stack, t->stack_size);
    t->stack_size = capacity;
    return LODE_OK;
}

static lode_status grow_stack(tree *t, size_t size)
{
    uintptr_t old = (uintptr_t)t->stack;
    if (others_read_stack(t)) {
        LODE_TRY(copy_stack(t, size));
    } else {
        LODE_TRY(lode_grow(&t->stack, &t->stack_size, size, 1));
        for (size_t i = 0; i < t->lent.count; i++)
            follow_stack(&t->lent.at[i]->level, old, t->stack);
    }
    for (level *each = t->levels.at; each <= tree_level(t); each++)
        follow_stack(each, old, t->stack);
    return LODE_OK;
}

lode_status loans_grow_stack(tree *t, size_t size)
{
    if (!t->lent.count)
        return grow_stack(t, size);
    pthread_mutex_lock(&t->market->lock);
    lode_status status = grow_stack(t, size);
    pthread_mutex_unlock(&t->market->lock);
    return status;
}

void loans_close(tree *t)
{
    for (size_t i = 0; i < t->lent.count; i++)
        t->lent.at[i]->holders = 0;
    review(t);
    free(t->lent.at);
    free(t->old_stacks.at);
}
