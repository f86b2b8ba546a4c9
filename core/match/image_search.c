/* Seeks one embedding for each candidate. Success credits all of its nodes, and failure kills the
 * candidate. Hard searches are put off, since the easy ones often settle the answer. */
#include "image.h"

enum { FIRST_PATIENCE = 128, PATIENCE_GROWTH = 8, VERY_FEW = 128 };
enum { FIRST_LOOK = 256, ARCS_PER_TRY = 4 };

/* `marks` holds one more than the depth at each input vertex in use. A search gives 0 for success,
 * or else the depths whose choices it blames: changing any other cannot help. */
typedef struct search {
    lode_image_counter *counter;
    const image_step *steps;
    uint32_t *at;      /* by depth: the node */
    uint32_t *visited; /* by depth: the last leaf for whose sake this one was asked to move */
    uint64_t patience, tries;
    uint64_t next_look; /* in tries */
    bool gave_up;
    bool among_few;
} search;

static bool out_of_patience(search *s)
{
    s->gave_up = image_must_give_up(s->counter, ++s->tries, s->patience);
    return s->gave_up;
}

static const image_row *row_of_tie(const search *s, uint32_t tie)
{
    image_tie arc = s->counter->ties.at[tie];
    return image_row_at(s->counter, arc.link, s->at[arc.depth]);
}

static void take(search *s, uint32_t depth, uint32_t node)
{
    s->at[depth] = node;
    s->counter->marks[s->counter->nodes.at[node].vertex] = depth + 1;
}

static void release(search *s, uint32_t depth)
{
    s->counter->marks[s->counter->nodes.at[s->at[depth]].vertex] = 0;
}

/* Leaves only compete for vertices, so they are a bipartite matching: this is an augmenting path.
 * Trying their arrangements one by one would take factorial time at a hub. */
static bool place_leaf(search *s, uint32_t depth, uint32_t asker, uint64_t *blame)
{
    const lode_image_counter *counter = s->counter;
    const image_row row = *row_of_tie(s, s->steps[depth].first_tie);
    for (uint32_t i = row.start; i < row.end; i++) {
        image_node node = counter->nodes.at[counter->targets.at[i]];
        if (node.verdict != IMAGE_DEAD && !counter->marks[node.vertex]) {
            take(s, depth, counter->targets.at[i]);
            return true;
        }
    }
    s->visited[depth] = asker;
    *blame |= s->steps[depth].depends;
    for (uint32_t i = row.start; i < row.end; i++) {
        image_node node = counter->nodes.at[counter->targets.at[i]];
        if (node.verdict == IMAGE_DEAD)
            continue;
        uint32_t holder = counter->marks[node.vertex] - 1;
        if (!s->steps[holder].leaf) {
            *blame |= image_bit(holder);
        } else if (s->visited[holder] != asker && place_leaf(s, holder, asker, blame)) {
            take(s, depth, counter->targets.at[i]);
            return true;
        }
    }
    return false;
}

static uint64_t place_leaves(search *s, uint32_t first)
{
    uint64_t blame = 0;
    uint32_t depth = first;
    for (; depth < s->counter->size; depth++) {
        blame = 0;
        s->visited[depth] = 0;
        if (!place_leaf(s, depth, depth, &blame))
            break;
    }
    for (uint32_t placed = first; placed < depth; placed++)
        release(s, placed);
    return depth == s->counter->size ? 0 : blame;
}

static bool meets_ties(const search *s, const image_step *step, uint32_t besides, uint32_t node)
{
    const uint32_t *targets = s->counter->targets.at;
    for (uint32_t tie = step->first_tie; tie < step->end_tie; tie++) {
        if (tie == besides)
            continue;
        const image_row *row = row_of_tie(s, tie);
        uint32_t i = image_row_seek(targets, row, node);
        if (i == row->end || targets[i] != node)
            return false;
    }
    return true;
}

static uint32_t shortest_tie(const search *s, const image_step *step)
{
    uint32_t best = step->first_tie;
    for (uint32_t tie = best + 1; tie < step->end_tie; tie++)
        if (row_of_tie(s, tie)->alive < row_of_tie(s, best)->alive)
            best = tie;
    return best;
}

/* Looks ahead no more than the tries so far have paid for, and again at once after a hit. */
static bool looks_hopeless(search *s, uint32_t depth)
{
    if (s->tries < s->next_look)
        return false;
    if (image_is_hopeless(s->counter, s->steps, s->at, depth))
        return true;
    s->next_look = s->tries + s->counter->outlook.work / ARCS_PER_TRY;
    return false;
}

static uint64_t extend(search *s, uint32_t depth)
{
    const lode_image_counter *counter = s->counter;
    const image_step *step = &s->steps[depth];
    if (depth == counter->size || step->leaf)
        return place_leaves(s, depth);
    if (out_of_patience(s))
        return image_bit(0);
    uint32_t tie = shortest_tie(s, step);
    image_row row = *row_of_tie(s, tie);
    uint64_t blame = step->depends;
    if (step->twin != LODE_NONE) {
        row.start = image_row_seek(counter->targets.at, &row, s->at[step->twin] + 1);
        blame |= image_bit(step->twin);
    }
    for (uint32_t i = row.start; i < row.end; i++) {
        uint32_t node = counter->targets.at[i];
        image_node own = counter->nodes.at[node];
        if (own.verdict == IMAGE_DEAD || !meets_ties(s, step, tie, node))
            continue;
        if (counter->marks[own.vertex]) {
            blame |= image_bit(counter->marks[own.vertex] - 1);
            continue;
        }
        take(s, depth, node);
        uint64_t below = extend(s, depth + 1);
        release(s, depth);
        if (!(below & image_bit(depth)))
            return below;
        blame |= below;
        if (looks_hopeless(s, depth))
            return depth < 64 ? image_bit(depth) - 1 : UINT64_MAX;
    }
    return depth < 63 ? blame & ~image_bit(depth) : blame;
}

static image_verdict search_rows(search *s)
{
    s->tries = 0;
    s->next_look = FIRST_LOOK;
    s->gave_up = false;
    take(s, 0, s->at[0]);
    bool found = !extend(s, 1);
    release(s, 0);
    return found ? IMAGE_FOUND : s->gave_up ? IMAGE_OPEN : IMAGE_DEAD;
}

static void try_node(search *s, uint32_t node, uint32_t needed)
{
    lode_image_counter *counter = s->counter;
    s->at[0] = node;
    image_verdict verdict =
        s->among_few ? image_few_search(counter, s->steps, s->patience, s->at) : search_rows(s);
    if (verdict == IMAGE_DEAD)
        image_kill(counter, node, needed);
    for (uint32_t depth = 0; verdict == IMAGE_FOUND && depth < counter->size; depth++) {
        image_node *image = &counter->nodes.at[s->at[depth]];
        counter->orbits.at[image->orbit].found +=
            image->verdict == IMAGE_OPEN ? image_weight(counter, s->at[depth]) : 0;
        image->verdict = IMAGE_FOUND;
    }
}

/* No orbit needs more images than the scarcest can have. */
static bool is_settled(const lode_image_counter *counter, const image_orbit *orbit, uint32_t needed,
                       bool enough)
{
    return counter->bound < needed || orbit->found >= (enough ? needed : counter->bound);
}

static lode_status try_orbit(search *s, uint32_t index, uint32_t needed, bool enough)
{
    lode_image_counter *counter = s->counter;
    const image_orbit *orbit = &counter->orbits.at[index];
    LODE_TRY(image_plan(counter, index));
    s->steps = counter->steps.at + orbit->plan;
    for (uint32_t node = orbit->first_node; node < orbit->end_node; node++) {
        if (counter->nodes.at[node].verdict != IMAGE_OPEN)
            continue;
        if (is_settled(counter, orbit, needed, enough))
            break;
        if (image_stopping(counter))
            return LODE_STOPPED;
        try_node(s, node, needed);
    }
    return LODE_OK;
}

/* The unsettled orbit with the fewest live nodes that has not had this round, or LODE_NONE. */
static uint32_t next_orbit(const lode_image_counter *counter, const uint32_t *had, uint32_t round,
                           uint32_t needed, bool enough)
{
    const image_orbit *orbits = counter->orbits.at;
    uint32_t next = LODE_NONE;
    for (uint32_t o = 0; o < counter->orbits.count; o++)
        if (had[o] != round && !is_settled(counter, &orbits[o], needed, enough) &&
            (next == LODE_NONE || orbits[o].alive < orbits[next].alive))
            next = o;
    return next;
}

/* Long sets are slower than rows, until searches are hard enough to gain from looking for room. */
static lode_status begin_round(search *s, uint32_t round)
{
    uint32_t most = round == 1 && s->counter->most_few > VERY_FEW ? VERY_FEW : s->counter->most_few;
    if (!s->among_few)
        LODE_TRY(image_few_open(s->counter, most, &s->among_few));
    if (!s->among_few)
        image_tidy_rows(s->counter);
    return LODE_OK;
}

lode_status image_settle(lode_image_counter *counter, uint32_t needed, bool enough, uint32_t rounds)
{
    uint32_t *scratch = counter->scratch.at;
    search s = {.counter = counter,
                .at = scratch,
                .visited = scratch + counter->size,
                .patience = FIRST_PATIENCE + counter->size};
    uint32_t *had = memset(scratch + 2 * (size_t)counter->size, 0, counter->size * sizeof *had);
    for (uint32_t round = 1;; round++) {
        uint32_t orbit = next_orbit(counter, had, round, needed, enough);
        if (orbit == LODE_NONE || round > rounds)
            return LODE_OK;
        LODE_TRY(begin_round(&s, round));
        for (; orbit != LODE_NONE; orbit = next_orbit(counter, had, round, needed, enough)) {
            had[orbit] = round;
            LODE_TRY(try_orbit(&s, orbit, needed, enough));
        }
        s.patience *= PATIENCE_GROWTH;
    }
}

lode_status lode_image_count(lode_image_counter *counter, uint32_t needed, lode_certainty wanted,
                             uint32_t *support)
{
    /* A bound of 0 is exact, so there is never a need to go on from there. */
    uint32_t least = needed ? needed : 1;
    bool enough = wanted == LODE_AT_LEAST;
    LODE_TRY(image_build(counter, least));
    LODE_TRY(image_settle(counter, least, enough, wanted == LODE_AT_MOST ? 1 : LODE_NONE));
    image_tidy_sets(counter);
    *support = enough && counter->bound >= needed ? needed : counter->bound;
    return LODE_OK;
}
