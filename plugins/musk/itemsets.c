/* The `itemsets` space. The tree is Eclat's: a child adds a later item, and its transactions are
 * those that it shares with a sibling. In the lattice, a name is the items' ranks, ascending. */
#include "columns.h"
#include "musk.h"

#include <stdlib.h>

typedef struct itemsets {
    const lode_run *run;
    columns items;
    lode_ids labels; /* by rank */
} itemsets;

typedef struct level {
    uint32_t child; /* which of the level above it is */
    bool expanded;
    columns children;
} level;

typedef struct cursor {
    const itemsets *space;
    const lode_data *data;
    bool walks, with_graphs;
    double threshold;
    uint32_t most_items;

    lode_ids ranks;
    LODE_ARRAY(level) levels; /* in the tree, by the number of items */
    columns loaded;           /* in the lattice, one column; none until it is needed */
    uint64_t *set;            /* all zero between calls */
    lode_ids labels, graphs;
    lode_buffer name;
} cursor;

static lode_status open_space(void *self, lode_run *run)
{
    itemsets *it = self;
    it->run = run;
    return columns_of_items(&it->items, &it->labels, lode_run_data(run), lode_threshold(run));
}

static void close_space(void *self)
{
    itemsets *it = self;
    columns_free(&it->items);
    free(it->labels.at);
}

static lode_status open_cursor(void *local, const void *self, lode_worker *worker)
{
    const lode_run *run = lode_worker_run(worker);
    cursor *it = local;
    it->space = self;
    it->data = lode_run_data(run);
    it->walks = lode_needs(run, LODE_LATTICE);
    it->with_graphs = lode_needs(run, LODE_GRAPH_LIST);
    it->threshold = lode_threshold(run);
    it->most_items = lode_run_goal(run)->max_vertices;
    it->set = calloc(it->data->graph_count / 64 + 1, sizeof *it->set);
    LODE_TRY(LODE_RESERVE(it->ranks, it->space->labels.count + 1));
    LODE_TRY(LODE_RESERVE(it->labels, it->space->labels.count + 1));
    LODE_TRY(LODE_RESERVE(it->loaded.list, 1));
    LODE_TRY(LODE_RESERVE(it->loaded.chunks, it->data->graph_count / 64 + 2));
    return it->set ? LODE_PUSH(it->levels, (level){0}) : LODE_NO_MEMORY;
}

static void close_cursor(void *local)
{
    cursor *it = local;
    for (size_t i = 0; i < it->levels.count; i++)
        columns_free(&it->levels.at[i].children);
    columns_free(&it->loaded);
    free(it->levels.at);
    free(it->ranks.at);
    free(it->set);
    free(it->labels.at);
    free(it->graphs.at);
    free(it->name.at);
}

static void intersect_items(cursor *it)
{
    const columns *items = &it->space->items;
    column *own = &it->loaded.list.at[0];
    *own = items->list.at[it->ranks.at[0]];
    memcpy(it->loaded.chunks.at, items->chunks.at + own->start, own->count * sizeof(chunk));
    own->start = 0;
    for (size_t i = 1; i < it->ranks.count; i++) {
        const column *item = &items->list.at[it->ranks.at[i]];
        column_spread(items, item, it->set, true);
        own->support = column_meet(&it->loaded, own, it->set, it->loaded.chunks.at, &own->count);
        column_spread(items, item, it->set, false);
    }
    it->loaded.list.count = 1;
}

/* The transactions of the itemset, which is not empty. */
static const column *own_column(cursor *it, const columns **in)
{
    if (it->walks && !it->loaded.list.count)
        intersect_items(it);
    *in = it->walks ? &it->loaded : &it->levels.at[it->ranks.count - 1].children;
    return &(*in)->list.at[it->walks ? 0 : it->levels.at[it->ranks.count].child];
}

static void spread_own(cursor *it, bool on)
{
    if (!it->ranks.count) {
        memset(it->set, on ? 0xff : 0, (it->data->graph_count / 64 + 1) * sizeof *it->set);
        return;
    }
    const columns *in = NULL;
    const column *own = own_column(it, &in);
    column_spread(in, own, it->set, on);
}

static lode_status start(void *local, uint32_t part, lode_rng *rng)
{
    (void)part, (void)rng;
    cursor *it = local;
    it->threshold = lode_threshold(it->space->run);
    it->ranks.count = 0;
    it->levels.at[0].expanded = false;
    return LODE_OK;
}

static lode_status list_transactions(cursor *it, const columns *in, const column *own)
{
    LODE_TRY(LODE_RESERVE(it->graphs, own->support + (size_t)1));
    it->graphs.count = 0;
    for (const chunk *each = in->chunks.at + own->start, *end = each + own->count; each < end;
         each++)
        for (uint64_t bits = each->bits; bits; bits &= bits - 1)
            it->graphs.at[it->graphs.count++] = each->word * 64 + (uint32_t)__builtin_ctzll(bits);
    return LODE_OK;
}

static lode_status look(void *local, lode_state *state)
{
    cursor *it = local;
    for (size_t i = 0; i < it->ranks.count; i++) {
        uint32_t label = it->space->labels.at[it->ranks.at[i]];
        size_t place = i;
        for (; place && it->labels.at[place - 1] > label; place--)
            it->labels.at[place] = it->labels.at[place - 1];
        it->labels.at[place] = label;
    }
    state->pattern =
        (lode_pattern){.vertex_count = (uint32_t)it->ranks.count, .labels = it->labels.at};
    state->support = it->data->graph_count;
    state->support_is = LODE_EXACT;
    if (!it->ranks.count)
        return LODE_OK;
    const columns *in = NULL;
    const column *own = own_column(it, &in);
    state->support = own->support;
    if (it->with_graphs) {
        LODE_TRY(list_transactions(it, in, own));
        state->graphs = it->graphs.at;
        state->graph_count = own->support;
    }
    return LODE_OK;
}

/* ---- The tree ---- */

static lode_status join_siblings(cursor *it, const columns *siblings, size_t first, columns *joined)
{
    for (size_t i = first; i < siblings->list.count; i++) {
        const column *sibling = &siblings->list.at[i];
        column child = {.item = sibling->item, .start = joined->chunks.count};
        LODE_TRY(LODE_RESERVE(joined->chunks, child.start + sibling->count + 1));
        child.support =
            column_meet(siblings, sibling, it->set, joined->chunks.at + child.start, &child.count);
        if (child.support < it->threshold)
            continue;
        joined->chunks.count += child.count;
        LODE_TRY(LODE_PUSH(joined->list, child));
    }
    return LODE_OK;
}

static lode_status children(void *local, uint32_t *count)
{
    cursor *it = local;
    level *here = &it->levels.at[it->ranks.count];
    lode_status status = LODE_OK;
    if (!here->expanded)
        here->children.list.count = here->children.chunks.count = 0;
    if (!here->expanded && it->ranks.count < it->most_items) {
        spread_own(it, true);
        status = it->ranks.count
                     ? join_siblings(it, &here[-1].children, here->child + 1, &here->children)
                     : join_siblings(it, &it->space->items, 0, &here->children);
        spread_own(it, false);
    }
    here->expanded = true;
    *count = (uint32_t)here->children.list.count;
    return status;
}

static lode_status descend(void *local, uint32_t child)
{
    cursor *it = local;
    if (it->ranks.count + 1 == it->levels.count)
        LODE_TRY(LODE_PUSH(it->levels, (level){0}));
    level *below = &it->levels.at[it->ranks.count + 1];
    below->child = child;
    below->expanded = false;
    it->ranks.at[it->ranks.count++] = below[-1].children.list.at[child].item;
    return LODE_OK;
}

static void back(void *local)
{
    ((cursor *)local)->ranks.count--;
}

/* ---- The lattice ---- */

/* Seven bits to a byte. The item at `without` is left out, and `with` is put in. */
static void write_name(const cursor *it, size_t without, uint32_t with, lode_buffer *name)
{
    unsigned char *start = (unsigned char *)lode_buffer_room(name, 5 * (it->ranks.count + 1));
    unsigned char *at = start;
    for (size_t i = 0; start && (i < it->ranks.count || with != LODE_NONE);) {
        uint32_t rank = with;
        if (i < it->ranks.count && it->ranks.at[i] < with)
            rank = it->ranks.at[i++];
        else
            with = LODE_NONE;
        if (i == without + 1 && i && rank == it->ranks.at[without])
            continue;
        for (; rank >= 128; rank >>= 7)
            *at++ = (unsigned char)(rank | 128);
        *at++ = (unsigned char)rank;
    }
    name->count += start ? (size_t)(at - start) : 0;
}

static lode_status save(void *local, lode_buffer *name)
{
    write_name(local, SIZE_MAX, LODE_NONE, name);
    return LODE_OK;
}

static lode_status load(void *local, const void *name, size_t size)
{
    cursor *it = local;
    it->ranks.count = it->loaded.list.count = 0;
    uint32_t rank = 0;
    for (size_t i = 0, shift = 0; i < size; i++) {
        unsigned char byte = ((const unsigned char *)name)[i];
        rank |= (uint32_t)(byte & 127) << shift;
        shift += 7;
        if (byte < 128) {
            it->ranks.at[it->ranks.count++] = rank;
            shift = rank = 0;
        }
    }
    return LODE_OK;
}

static lode_status add_name(cursor *it, size_t without, uint32_t with, lode_table *names)
{
    uint32_t id = 0;
    it->name.count = 0;
    write_name(it, without, with, &it->name);
    LODE_TRY(lode_buffer_status(&it->name));
    return lode_table_add(names, it->name.at, it->name.count, &id);
}

/* Tries each item that is not in the set, the commonest first. Without `names` it gives LODE_DONE
 * at the first that keeps the support. */
static lode_status try_items(cursor *it, double support, lode_table *names)
{
    const columns *items = &it->space->items;
    if (it->ranks.count >= it->most_items)
        return LODE_OK;
    lode_status status = LODE_OK;
    spread_own(it, true);
    size_t held = it->ranks.count;
    for (uint32_t item = (uint32_t)items->list.count; item-- > 0 && status == LODE_OK;) {
        if (held && it->ranks.at[held - 1] == item)
            held--;
        else if (column_meet(items, &items->list.at[item], it->set, NULL, NULL) >= support)
            status = names ? add_name(it, SIZE_MAX, item, names) : LODE_DONE;
    }
    spread_own(it, false);
    return status;
}

static lode_status neighbours(void *local, lode_way way, lode_table *names)
{
    cursor *it = local;
    if (way == LODE_UP)
        return try_items(it, it->threshold, names);
    for (size_t i = 0; i < it->ranks.count; i++)
        LODE_TRY(add_name(it, i, LODE_NONE, names));
    return LODE_OK;
}

static lode_status can_grow(void *local, double support, bool *answer)
{
    *answer = try_items(local, support, NULL) == LODE_DONE;
    return LODE_OK;
}

const lode_space itemsets_space = {
    .base = {LODE_IS(lode_space, LODE_SPACE), .name = "itemsets",
             .help = "the frequent itemsets of a list of transactions",
             .needs = LODE_ITEMSETS | LODE_BY_GRAPHS | LODE_HAS_THRESHOLD,
             .offers = LODE_TREE | LODE_LATTICE | LODE_QUICK, .self_size = sizeof(itemsets),
             .local_size = sizeof(cursor), .open = open_space, .close = close_space,
             .open_local = open_cursor, .close_local = close_cursor},
    .start = start,
    .look = look,
    .back = back,
    .children = children,
    .descend = descend,
    .save = save,
    .load = load,
    .neighbours = neighbours,
    .can_grow = can_grow};
