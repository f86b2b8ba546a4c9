/* The legs that a level inherits. A sibling's occurrence on an embedding above carries over to each
 * embedding here that grew from that one. If both reach the same vertex, it closes a cycle. */
#include "tree.h"

/* For each embedding above, the list of those here that grew from it. Gives the longest list. */
static lode_status link_children(tree *t, uint32_t *widest)
{
    const level *here = tree_level(t);
    LODE_TRY(LODE_RESERVE(t->first_child, here[-1].count));
    LODE_TRY(LODE_RESERVE(t->next_child, 2 * (size_t)here->count + 2));
    uint32_t *first = t->first_child.at;
    uint32_t *next = t->next_child.at;
    uint32_t *length = next + here->count + 1;
    memset(first, 0, here[-1].count * sizeof *first);
    /* Numbers are one too high here, so that 0 can stand for none. */
    next[0] = length[0] = 0;
    uint32_t most = 0;
    for (uint32_t c = here->count; c; c--) {
        uint32_t *head = &first[here->embeddings[c - 1].parent];
        next[c] = *head;
        length[c] = length[*head] + 1;
        most = length[c] > most ? length[c] : most;
        *head = c;
    }
    *widest = most;
    return LODE_OK;
}

/* The same as broods, for the kernel; brood 0 is empty. Leaves none if one would be too large. */
static lode_status gather_broods(tree *t, uint32_t *widest)
{
    const level *here = tree_level(t);
    LODE_TRY(LODE_RESERVE(t->first_child, here[-1].count));
    LODE_TRY(LODE_RESERVE(t->broods, here->count + (size_t)2));
    LODE_TRY(LODE_RESERVE(t->brood_sizes, here->count + (size_t)2));
    uint32_t *first = memset(t->first_child.at, 0, here[-1].count * sizeof *first);
    uint8_t *sizes = memset(t->brood_sizes.at, 0, here->count + (size_t)2);
    brood *broods = memset(t->broods.at, 0xff, sizeof *broods);
    const occurrence *embeddings = here->embeddings;
    uint32_t count = 1;
    uint32_t taken = 0;
    for (uint32_t c = 0, total = here->count; c < total; c++) {
        uint32_t number = first[embeddings[c].parent];
        uint32_t is_new = number == 0;
        memset(&broods[count], 0xff, sizeof *broods);
        first[embeddings[c].parent] = number |= count & -is_new;
        count += is_new;
        uint32_t place = sizes[number]++;
        if (place == BROOD)
            return LODE_OK;
        taken |= place;
        broods[number].members[place] = (occurrence){c, embeddings[c].vertex};
    }
    t->broods.count = count;
    *widest = taken ? BROOD : 1;
    return LODE_OK;
}

static uint32_t count_graphs(const tree *t, const occurrence *list, size_t count)
{
    const uint32_t *graph_of = t->index->graph_of;
    uint32_t graphs = 0;
    uint32_t last = LODE_NONE;
    for (size_t i = 0; i < count; i++) {
        uint32_t graph = graph_of[list[i].vertex];
        graphs += graph != last;
        last = graph;
    }
    return graphs;
}

/* Keeps the `count` occurrences after the level's last as a leg, if they are frequent. */
static lode_status keep_leg(tree *t, leg it, size_t count)
{
    level *here = tree_level(t);
    if (count < t->threshold)
        return LODE_OK;
    it.start = here->occurrences.count;
    it.count = (uint32_t)count;
    it.support = count_graphs(t, here->occurrences.at + it.start, count);
    if (it.support < t->threshold)
        return LODE_OK;
    here->occurrences.count += count;
    return LODE_PUSH(here->legs, it);
}

typedef struct joiner {
    const occurrence *embeddings;
    const uint32_t *first, *next, *next_twin;
} joiner;

/* Writes without a branch on whether there is an embedding, which cannot be predicted. */
__attribute__((always_inline)) static inline void join_one(const joiner *with, join *j, uint32_t c,
                                                           uint32_t vertex, meeting meets)
{
    bool exists = c != 0;
    bool same = meets != NEVER && (with->embeddings[c - exists].vertex == vertex) & exists;
    if (meets == AT_TIMES && __builtin_expect(same, 0)) {
        *j->together++ = (occurrence){c - 1, vertex};
        return;
    }
    if (meets >= ITSELF) {
        uint32_t twin = with->next_twin[vertex];
        vertex ^= (vertex ^ twin) & -(uint32_t)same;
        exists &= !same | (twin != 0);
    }
    *j->apart = (occurrence){c - 1, vertex};
    j->apart += exists;
}

__attribute__((always_inline)) static inline void join_plainly(const tree *t, join *out,
                                                               meeting meets)
{
    const joiner with = {tree_level(t)->embeddings, t->first_child.at, t->next_child.at,
                         t->index->next_twin};
    join j = *out;
    for (; j.in < j.end; j.in++) {
        uint32_t vertex = j.in->vertex;
        uint32_t c = with.first[j.in->parent];
        do
            join_one(&with, &j, c, vertex, meets);
        while ((c = with.next[c]));
    }
    *out = j;
}

static void join_lists(const tree *t, join *j, meeting meets)
{
    if (t->broods.count)
        join_with_kernel(t, j, meets);
    else if (meets == NEVER)
        join_plainly(t, j, NEVER);
    else if (meets == AT_TIMES)
        join_plainly(t, j, AT_TIMES);
    else
        join_plainly(t, j, ITSELF);
}

static size_t joined_size(const tree *t, const join *j, uint32_t widest)
{
    if (widest <= BROOD)
        return (size_t)(j->end - j->in) * widest;
    const uint32_t *length = t->next_child.at + tree_level(t)->count + 1;
    size_t size = 0;
    for (const occurrence *in = j->in; in < j->end; in++)
        size += length[t->first_child.at[in->parent]];
    return size;
}

static lode_status join_sibling(tree *t, const leg *sibling, uint32_t widest, bool forward_legs)
{
    level *here = tree_level(t);
    const leg *own = &here[-1].legs.at[here->leg];
    const arc_type *types = t->index->types;
    uint32_t last = (uint32_t)t->pattern.labels.count - 1;
    bool is_forward = sibling->to > sibling->from;
    bool may_meet = here->forward && types[sibling->type].to_label == types[own->type].to_label;
    bool keeps_apart = !is_forward || forward_legs;
    bool repeats = own->recurs && (widest > 1 || types[own->type].has_twins);
    if (sibling == own ? !repeats || !keeps_apart : !keeps_apart && !may_meet)
        return LODE_OK;

    const occurrence *list = here[-1].occurrences.at + sibling->start;
    join j = {.in = list, .end = list + sibling->count};
    size_t most = joined_size(t, &j, widest) + BROOD;
    LODE_TRY(reserve_occurrences(t, most));
    LODE_TRY(LODE_RESERVE(t->closing, sibling->count + (size_t)1));
    occurrence *start = j.apart = here->occurrences.at + here->occurrences.count;
    j.together = t->closing.at;
    meeting itself = types[own->type].has_twins ? WITH_TWINS : ITSELF;
    join_lists(t, &j, sibling == own ? itself : may_meet ? AT_TIMES : NEVER);
    if (keeps_apart)
        LODE_TRY(keep_leg(t,
                          (leg){sibling->from, is_forward ? last + 1 : sibling->to,
                                .type = sibling->type, .recurs = sibling->recurs},
                          (size_t)(j.apart - start)));

    size_t closing = (size_t)(j.together - t->closing.at);
    if (closing < t->threshold)
        return LODE_OK;
    memcpy(here->occurrences.at + here->occurrences.count, t->closing.at, closing * sizeof *start);
    return keep_leg(t, (leg){last, sibling->from, .type = types[sibling->type].reverse}, closing);
}

lode_status join_siblings(tree *t, bool forward_legs)
{
    const level *here = tree_level(t);
    const leg *own = &here[-1].legs.at[here->leg];
    /* Where a leg cannot recur at its vertex, the last one has nothing to join. */
    if (here->leg + 1 == here[-1].legs.count && !(own->recurs && forward_legs))
        return LODE_OK;
    uint32_t widest = 0;
    t->broods.count = 0;
    if (t->index->packs)
        LODE_TRY(gather_broods(t, &widest));
    if (!t->broods.count)
        LODE_TRY(link_children(t, &widest));
    for (size_t i = here->leg; i < here[-1].legs.count; i++)
        LODE_TRY(join_sibling(t, &here[-1].legs.at[i], widest, forward_legs));
    return LODE_OK;
}
