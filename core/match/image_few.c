/* The search of image_search.c, on sets of numbered vertices. It blames vertices, not depths. */
#include "image_few.h"

#include <stdlib.h>

enum { FIRST_LOOK = 64, VERTICES_PER_TRY = 4 };

void image_few_free(image_few *few)
{
    if (!few)
        return;
    void *blocks[] = {few->vertices.at, few->number.at,   few->node_at.at,
                      few->kinds.at,    few->table_of.at, few->adjacent.at};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        free(blocks[i]);
    lode_table_free(&few->failures);
    free(few);
}

/* ---- Laying out ---- */

/* Leaves one more than each vertex's number in its mark. Stops once there are more than `most`. */
static void number_vertices(lode_image_counter *counter, uint32_t most)
{
    image_few *few = counter->few;
    uint32_t count = 0;
    for (size_t node = 0; node < counter->nodes.count && count <= most; node++) {
        image_node own = counter->nodes.at[node];
        uint32_t mark = counter->marks[own.vertex];
        bool is_new = !mark & (own.verdict != IMAGE_DEAD);
        few->vertices.at[count] = own.vertex;
        count += is_new;
        counter->marks[own.vertex] = mark = is_new ? count : mark;
        few->number.at[node] = mark - 1;
    }
    few->count = count;
    few->words = (count + 63) / 64;
}

/* Gives the count of kinds if it is not among them. */
static uint32_t find_kind(const image_few *few, uint32_t kind)
{
    uint32_t index = 0;
    while (index < few->kinds.count && few->kinds.at[index] != kind)
        index++;
    return index;
}

static lode_status join_vertices(const lode_image_counter *counter)
{
    image_few *few = counter->few;
    const lode_data *data = counter->data;
    uint32_t table = few->count * few->words;
    few->kinds.count = 0;
    for (size_t link = 0; link < counter->links.count; link++) {
        uint32_t index = find_kind(few, counter->links.at[link].kind);
        if (index == few->kinds.count)
            LODE_TRY(LODE_PUSH(few->kinds, counter->links.at[link].kind));
        few->table_of.at[link] = (index + 1) * table;
    }
    size_t total = (few->kinds.count + 1) * table;
    LODE_TRY(LODE_RESERVE(few->adjacent, total));
    uint64_t *sets = memset(few->adjacent.at, 0, total * sizeof *sets);
    for (uint32_t from = 0; from < few->count; from++, sets += few->words) {
        const uint32_t *start = data->arc_start + few->vertices.at[from];
        for (uint32_t a = start[0]; a < start[1]; a++) {
            uint32_t to = counter->marks[data->arcs[a].to] - 1;
            size_t index = find_kind(few, data->arcs[a].kind);
            if (to == LODE_NONE || index == few->kinds.count)
                continue;
            sets[to / 64] |= (uint64_t)1 << to % 64;
            sets[(index + 1) * table + to / 64] |= (uint64_t)1 << to % 64;
        }
    }
    return LODE_OK;
}

lode_status image_few_open(lode_image_counter *counter, uint32_t most, bool *opened)
{
    *opened = false;
    if (counter->size > IMAGE_FEW_STEPS)
        return LODE_OK;
    if (!counter->few && !(counter->few = calloc(1, sizeof *counter->few)))
        return LODE_NO_MEMORY;
    image_few *few = counter->few;
    LODE_TRY(LODE_RESERVE(few->vertices, most + 1));
    LODE_TRY(LODE_RESERVE(few->number, counter->nodes.count));
    LODE_TRY(LODE_RESERVE(few->node_at, counter->orbits.count * most));
    LODE_TRY(LODE_RESERVE(few->table_of, counter->links.count));
    number_vertices(counter, most);
    *opened = few->count <= most;
    lode_status status = *opened ? join_vertices(counter) : LODE_OK;
    for (uint32_t number = 0; number < few->count; number++)
        counter->marks[few->vertices.at[number]] = 0;
    memset(few->alive, 0, sizeof few->alive);
    lode_table_clear(&few->failures);
    return status;
}

IMAGE_INLINE void make_sets(const lode_image_counter *counter, uint32_t words, uint32_t index)
{
    image_few *few = counter->few;
    const image_orbit *orbit = &counter->orbits.at[index];
    few_set live = {0};
    few_set open = {0};
    for (uint32_t node = orbit->first_node; node < orbit->end_node; node++) {
        uint32_t verdict = counter->nodes.at[node].verdict;
        uint32_t number = few->number.at[node];
        if (verdict == IMAGE_DEAD)
            continue;
        few->node_at.at[index * few->count + number] = node;
        few_flip(words, live, number);
        few_flip(words, open, verdict == IMAGE_OPEN ? number : LODE_NONE);
    }
    memcpy(few->live[index], live, words * sizeof *live);
    memcpy(few->open[index], open, words * sizeof *open);
    few->alive[index] = orbit->alive;
}

/* Catches up with the nodes that have died since the last search. */
IMAGE_INLINE void refresh(const lode_image_counter *counter, uint32_t words)
{
    image_few *few = counter->few;
    memset(few->usable, 0, words * sizeof *few->usable);
    for (uint32_t orbit = 0; orbit < counter->orbits.count; orbit++) {
        if (few->alive[orbit] != counter->orbits.at[orbit].alive)
            make_sets(counter, words, orbit);
        for (uint32_t w = 0; w < words; w++)
            few->usable[w] |= few->live[orbit][w];
    }
}

/* ---- Searching ---- */

/* The set must not be empty. */
IMAGE_INLINE uint32_t first_of(uint32_t words, const uint64_t *set)
{
    uint64_t word = set[words - 1];
    uint32_t base = 64 * (words - 1);
    for (uint32_t w = words - 1; w--;) {
        uint64_t has = -(uint64_t)(set[w] != 0);
        word = set[w] | (word & ~has);
        base = (64 * w & (uint32_t)has) | (base & ~(uint32_t)has);
    }
    return base + (uint32_t)__builtin_ctzll(word);
}

IMAGE_INLINE bool has_several(uint32_t words, const uint64_t *set)
{
    uint32_t some = 0;
    for (uint32_t w = 0; w < words; w++)
        some += (uint32_t)(set[w] != 0) + (uint32_t)((set[w] & (set[w] - 1)) != 0);
    return some > 1;
}

/* Sets the free vertices that the step's ties allow, and blames those that narrowed them. */
IMAGE_INLINE void list_options(const lode_image_counter *counter, uint32_t words,
                               const image_step *step, const uint64_t *used,
                               uint64_t *restrict left, uint64_t *restrict blame)
{
    const image_few *few = counter->few;
    few_set options;
    few_set tied = {0};
    memcpy(options, few->live[step->orbit], words * sizeof *options);
    uint32_t tie = step->first_tie;
    do {
        uint32_t from = few->at[counter->ties.at[tie].depth];
        const uint64_t *set =
            few->adjacent.at + few->table_of.at[counter->ties.at[tie].link] + (size_t)from * words;
        for (uint32_t w = 0; w < words; w++) {
            options[w] &= set[w];
            tied[w] |= (uint64_t)(from / 64 == w) << from % 64;
        }
    } while (++tie < step->end_tie);
    for (uint32_t w = 0; w < words; w++) {
        left[w] = options[w] & ~used[w];
        blame[w] = tied[w] | (options[w] & used[w]);
    }
}

/* Of two twins, the later step takes the greater number. */
IMAGE_INLINE void follow_twin(uint32_t words, uint32_t twin, uint64_t *left, uint64_t *blame)
{
    for (uint32_t w = 0; w < words; w++) {
        left[w] &= w < twin / 64 ? 0 : w > twin / 64 ? UINT64_MAX : UINT64_MAX << twin % 64;
        blame[w] |= (uint64_t)(twin / 64 == w) << twin % 64;
    }
}

/* The leaves are the steps from `first` on, and `taken` holds the vertices of those placed. */
typedef struct matching {
    uint32_t first, placed;
    uint64_t asked; /* the leaves that were asked to move for the sake of the one in hand */
    few_set taken;
} matching;

/* An augmenting path. */
static bool place_leaf(image_few *few, matching *leaves, uint32_t depth)
{
    leaves->asked |= image_bit(depth);
    for (uint32_t w = 0; w < few->words; w++) {
        uint64_t free = few->left[depth][w] & ~leaves->taken[w];
        if (free) {
            few->at[depth] = 64 * w + (uint32_t)__builtin_ctzll(free);
            leaves->taken[w] |= free & -free;
            return true;
        }
    }
    for (uint32_t holder = leaves->first; holder < leaves->placed; holder++) {
        uint32_t held = few->at[holder];
        if (!(leaves->asked & image_bit(holder)) && few_has(few->left[depth], held) &&
            place_leaf(few, leaves, holder)) {
            few->at[depth] = held;
            return true;
        }
    }
    return false;
}

/* On failure, leaves the blame with the first. */
IMAGE_INLINE bool place_leaves(const lode_image_counter *counter, uint32_t words,
                               const image_step *steps, uint32_t first, const uint64_t *used)
{
    image_few *few = counter->few;
    matching leaves = {.first = first};
    for (leaves.placed = first; leaves.placed < counter->size; leaves.placed++) {
        uint32_t depth = leaves.placed;
        list_options(counter, words, &steps[depth], used, few->left[depth], few->blame[depth]);
        leaves.asked = 0;
        if (!place_leaf(few, &leaves, depth))
            break;
    }
    if (leaves.placed == counter->size)
        return true;
    few_set blame = {0};
    for (; leaves.asked; leaves.asked &= leaves.asked - 1)
        for (uint32_t w = 0; w < words; w++)
            blame[w] |= few->blame[__builtin_ctzll(leaves.asked)][w];
    memcpy(few->blame[first], blame, words * sizeof *blame);
    memset(few->left[first], 0, words * sizeof *blame);
    return false;
}

/* Goes back to the nearest step with an option left, past those that the failure does not blame.
 * Gives 0 if there is none. */
IMAGE_INLINE uint32_t retreat(image_few *few, uint32_t words, uint32_t depth, uint64_t *used)
{
    while (!few_any(words, few->left[depth])) {
        if (few->situations[depth].size)
            few_remember(few, depth);
        const uint64_t *below = few->blame[depth];
        if (!--depth)
            break;
        uint64_t blamed = -(uint64_t)few_has(below, few->at[depth]);
        few_flip(words, used, few->at[depth]);
        for (uint32_t w = 0; w < words; w++) {
            few->left[depth][w] &= blamed;
            few->blame[depth][w] = (few->blame[depth][w] & blamed) | (below[w] & used[w]);
        }
    }
    return depth;
}

/* Prefers a vertex that is not yet known to be an image, so that an embedding credits more. */
IMAGE_INLINE void take_next(image_few *few, uint32_t words, uint32_t orbit, uint32_t depth,
                            uint64_t *used)
{
    few_set best;
    for (uint32_t w = 0; w < words; w++)
        best[w] = few->left[depth][w] & few->open[orbit][w];
    uint64_t none = -(uint64_t)!few_any(words, best);
    for (uint32_t w = 0; w < words; w++)
        best[w] |= few->left[depth][w] & none;
    uint32_t number = few->at[depth] = first_of(words, best);
    few_flip(words, few->left[depth], number);
    few_flip(words, used, number);
}

/* Takes the options away if there is no room for the rest. Gives the tries to wait until the next
 * look: none after a hit, and otherwise as many as pay for it. */
IMAGE_INLINE uint64_t look_ahead(const lode_image_counter *counter, uint32_t words,
                                 const image_step *steps, uint32_t depth, const uint64_t *used)
{
    image_few *few = counter->few;
    if (!few_lacks_room(counter, steps, depth, used))
        return few->work / VERTICES_PER_TRY;
    memset(few->left[depth], 0, words * sizeof *used);
    memcpy(few->blame[depth], used, words * sizeof *used);
    return 0;
}

IMAGE_INLINE image_verdict search(const lode_image_counter *counter, uint32_t words,
                                  const image_step *steps, uint64_t patience)
{
    image_few *few = counter->few;
    few_set used = {0};
    uint64_t tries = 0;
    uint64_t next_look = FIRST_LOOK;
    refresh(counter, words);
    few_flip(words, used, few->at[0]);
    for (uint32_t depth = 1; depth < counter->size; depth++) {
        const image_step *step = &steps[depth];
        if (image_must_give_up(counter, ++tries, patience))
            return IMAGE_OPEN;
        few->situations[depth].size = 0;
        if (!step->leaf)
            list_options(counter, words, step, used, few->left[depth], few->blame[depth]);
        else if (place_leaves(counter, words, steps, depth, used))
            break;
        if (step->twin != LODE_NONE)
            follow_twin(words, few->at[step->twin], few->left[depth], few->blame[depth]);
        if (tries >= next_look && has_several(words, few->left[depth]))
            next_look = tries + look_ahead(counter, words, steps, depth, used);
        depth = retreat(few, words, depth, used);
        if (!depth)
            return IMAGE_DEAD;
        take_next(few, words, steps[depth].orbit, depth, used);
    }
    return IMAGE_FOUND;
}

image_verdict image_few_search(const lode_image_counter *counter, const image_step *steps,
                               uint64_t patience, uint32_t *nodes)
{
    image_few *few = counter->few;
    few->at[0] = few->number.at[nodes[0]];
    image_verdict verdict = few->words == 1   ? search(counter, 1, steps, patience)
                            : few->words == 2 ? search(counter, 2, steps, patience)
                                              : search(counter, few->words, steps, patience);
    for (uint32_t depth = 0; verdict == IMAGE_FOUND && depth < counter->size; depth++) {
        uint32_t number = few->at[depth];
        nodes[depth] = few->node_at.at[steps[depth].orbit * few->count + number];
        few->open[steps[depth].orbit][number / 64] &= ~((uint64_t)1 << number % 64);
    }
    return verdict;
}
