/* From a level's steps to its legs: count each slot's graphs, keep the frequent slots, and sort the
 * steps of those that are children into lists. */
#include "steps.h"

/* Steps are counted while they are still in the nearest cache. */
enum { LEAST_BLOCK = 64, MOST_BLOCK = 512, BLOCKS = 8 };

static lode_status reserve_tallies(tree *t, size_t slots)
{
    if (slots <= t->tallies.count)
        return LODE_OK;
    LODE_TRY(LODE_RESERVE(t->touched, slots));
    LODE_TRY(LODE_RESERVE(t->tallies, slots));
    memset(t->tallies.at + t->tallies.count, 0, (slots - t->tallies.count) * sizeof(tally));
    t->tallies.count = slots;
    return LODE_OK;
}

__attribute__((noinline)) static void count_steps(tree *t, size_t first, size_t end)
{
    const row *rows = rows_of(tree_level(t));
    const step *steps = steps_of(tree_level(t));
    const uint32_t *owners = t->owners.at;
    tally *tallies = t->tallies.at;
    uint32_t *touched = t->touched.at + t->touched.count;
#pragma GCC unroll 2
    for (size_t i = first; i < end; i++) {
        uint32_t graph = rows[owners[i]].graph_end;
        tally *it = &tallies[steps[i].slot];
        if (__builtin_expect(it->steps++ == 0, 0))
            *touched++ = steps[i].slot;
        it->support += it->last_graph < graph;
        it->last_graph = graph;
    }
    t->touched.count = (size_t)(touched - t->touched.at);
}

static uint32_t best_support(const tree *t)
{
    uint32_t best = 0;
    for (size_t i = 0; i < t->touched.count; i++) {
        uint32_t support = t->tallies.at[t->touched.at[i]].support;
        best = support > best ? support : best;
    }
    return best;
}

/* How many graphs end among these rows, before the last one. */
static uint32_t graphs_passed(const row *rows, uint32_t first, uint32_t end)
{
    uint32_t count = 0;
    for (uint32_t c = first + !first; c < end; c++)
        count += rows[c].graph_end != rows[c - 1].graph_end;
    return count;
}

/* It stops once the graphs that are left could not make any slot frequent. */
static lode_status count_slots(tree *t, listing *it)
{
    level *here = tree_level(t);
    uint32_t block = here->count / BLOCKS;
    block = block < LEAST_BLOCK ? LEAST_BLOCK : block > MOST_BLOCK ? MOST_BLOCK : block;
    uint32_t left = here->support;
    bool has_leg = false;
    for (uint32_t c = 0, end = 0; c < here->count; c = end) {
        size_t first = it->count;
        end = here->count - c < block + block / 2 ? here->count : c + block;
        LODE_TRY(list_steps(t, it, c, end));
        here->marked = it->marks ? end : here->marked;
        count_steps(t, first, it->count);
        if (has_leg || end == here->count)
            continue;
        uint32_t best = t->touched.count > 4 * (size_t)block ? t->threshold : best_support(t);
        left -= graphs_passed(rows_of(here), c, end);
        has_leg = best >= t->threshold;
        if (best + left < t->threshold)
            break;
    }
    return LODE_OK;
}

static leg leg_of_slot(const tree *t, const listing *rules, uint32_t slot)
{
    const graph_index *index = t->index;
    uint32_t last = (uint32_t)t->pattern.labels.count - 1;
    if (slot < rules->types) {
        uint32_t type = index->types_by_label[index->type_start[t->pattern.labels.at[last]] + slot];
        return (leg){last, last + 1, type,
                     .recurs = index->types[type].double_support >= t->threshold};
    }
    const leg *later = tree_level(t)[-1].legs.at + tree_level(t)->leg;
    uint32_t number = slot - rules->types;
    if (number >= rules->legs) {
        const leg *met = &later[number - rules->legs];
        return (leg){last, met->from, .type = index->types[met->type].reverse};
    }
    const leg *old = &later[number];
    return (leg){old->from, old->to > old->from ? last + 1 : old->to, old->type,
                 .recurs = old->recurs};
}

static lode_status choose_legs(tree *t, const listing *rules)
{
    level *here = tree_level(t);
    for (size_t i = 0; i < t->touched.count; i++) {
        uint32_t slot = t->touched.at[i];
        const tally *sum = &t->tallies.at[slot];

        if (sum->support < t->threshold)
            continue;
        leg it = leg_of_slot(t, rules, slot);
        it.slot = slot;
        it.support = sum->support;
        it.count = sum->steps;
        LODE_TRY(LODE_PUSH(here->legs, it));
    }
    legs_sort(here);
    bool may_grow = !t->goal->induced || here->exact_support >= t->threshold;
    for (uint32_t i = 0; i < here->legs.count; i++) {
        const leg *it = &here->legs.at[i];
        bool is_child = may_grow || it->to < it->from;
        if (is_child)
            LODE_TRY(leg_is_minimal(t, it, &is_child));
        if (is_child)
            LODE_TRY(LODE_PUSH(here->children, i));
    }
    return LODE_OK;
}

/* The steps of no child all go to place 0, which spares the loop a branch. */
static lode_status plan_lists(tree *t)
{
    level *here = tree_level(t);
    size_t places = 1;
    for (size_t i = 0; i < here->children.count; i++) {
        leg *it = &here->legs.at[here->children.at[i]];
        it->start = places;
        places += it->count;
    }
    if (here->end + places * sizeof(occurrence) > here->limit)
        return LODE_DONE;
    LODE_TRY(stack_take(t, (places + LOOK_AHEAD) * sizeof(occurrence), &here->lists));
    memset(lists_of(here) + places, 0, LOOK_AHEAD * sizeof(occurrence));
    for (size_t i = 0; i < t->touched.count; i++)
        t->tallies.at[t->touched.at[i]] = (tally){.next = lists_of(here)};
    for (size_t i = 0; i < here->legs.count; i++)
        t->tallies.at[here->legs.at[i].slot].new_slot = (uint16_t)(i + 1);
    for (size_t i = 0; i < here->children.count; i++) {
        const leg *it = &here->legs.at[here->children.at[i]];
        t->tallies.at[it->slot].next += it->start;
        t->tallies.at[it->slot].stride = 1;
    }
    return LODE_OK;
}

__attribute__((noinline)) static void fill_lists(tree *t, size_t count)
{
    const row *rows = rows_of(tree_level(t));
    step *steps = steps_of(tree_level(t));
    const uint32_t *owners = t->owners.at;
    tally *tallies = t->tallies.at;
#pragma GCC unroll 2
    for (size_t i = 0; i < count; i++) {
        tally *it = &tallies[steps[i].slot];
        uint32_t owner = owners[i];
        uint32_t vertex = step_vertex(steps[i], rows[owner].graph_end);
        occurrence *place = it->next;
        it->next = place + it->stride;
        steps[i].slot = it->new_slot;
        *place = (occurrence){owner, vertex};
    }
}

static void keep_induced_children(tree *t)
{
    level *here = tree_level(t);
    size_t kept = 0;
    for (size_t i = 0; i < here->children.count; i++) {
        const leg *it = &here->legs.at[here->children.at[i]];
        here->children.at[kept] = here->children.at[i];
        kept += it->to < it->from || induced_leg_is_frequent(t, it);
    }
    here->children.count = kept;
}

static lode_status find_children(tree *t, listing *it)
{
    level *here = tree_level(t);
    LODE_TRY(count_slots(t, it));
    LODE_TRY(choose_legs(t, it));
    if (!here->children.count)
        return LODE_OK;
    rows_of(here)[here->count].start = (uint32_t)it->count;
    /* The kernel reads a whole vector from the start of the last row. */
    here->end += (it->count + PACK_ARCS) * sizeof(step);
    LODE_TRY(plan_lists(t));
    fill_lists(t, it->count);
    if (t->goal->induced)
        keep_induced_children(t);
    return LODE_OK;
}

lode_status count_legs(tree *t, bool forward_legs)
{
    level *here = tree_level(t);
    listing it = listing_of_level(t, forward_legs);
    size_t slots = it.types + 2 * (size_t)it.legs + 1;
    bool fits_in_steps = slots < UINT16_MAX && t->index->data->largest_graph <= UINT16_MAX;
    size_t per_embedding = sizeof(row) + (it.marks ? t->index->set_words * sizeof(uint64_t) : 0);
    if (!fits_in_steps || here->end + here->count * per_embedding > here->limit)
        return LODE_DONE;
    if (it.marks)
        LODE_TRY(reserve_sets(t));
    if (!it.scans && !it.inherits)
        return LODE_OK;
    LODE_TRY(reserve_tallies(t, slots));
    LODE_TRY(stack_take(t, (here->count + (size_t)1) * sizeof(row), &here->rows));
    here->steps = here->end;
    t->touched.count = 0;
    lode_status status = find_children(t, &it);
    for (size_t i = 0; i < t->touched.count; i++)
        memset(&t->tallies.at[t->touched.at[i]], 0, sizeof(tally));
    return status;
}
