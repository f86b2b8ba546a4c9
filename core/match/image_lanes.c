/* The kernel that counts in a block of worlds. It has no recursion and is inlined whole into one
 * function for each instruction set; all give the same answer. */
#include "image_worlds.h"

enum { WORDS = BLOCK_WORLDS / 64, WARM_UP = 6, SURE_DIGITS = 10 };

typedef uint64_t half_lanes __attribute__((vector_size(sizeof(lanes) / 2)));
typedef uint64_t quarter_lanes __attribute__((vector_size(sizeof(lanes) / 4)));

IMAGE_INLINE bool any(const lanes *bits)
{
    union {
        lanes whole;
        half_lanes part[2];
    } halves = {*bits};
    union {
        half_lanes whole;
        quarter_lanes part[2];
    } quarters = {halves.part[0] | halves.part[1]};
    quarter_lanes both = quarters.part[0] | quarters.part[1];
    return both[0] | both[1];
}

/* ---- Drawing worlds ---- */

/* Doty-Humphrey's SFC64 in each word: it has no multiplication, which vectors are slow at. */
typedef struct generator {
    lanes a, b, c;
} generator;

IMAGE_INLINE void generate(generator *g, uint64_t counter, lanes *bits)
{
    *bits = g->a + g->b + counter;
    g->a = g->b ^ g->b >> 11;
    g->b = g->c + (g->c << 3);
    g->c = (g->c << 24 | g->c >> 40) + *bits;
}

/* Each world compares a random fraction with the chance, digit by digit, until they differ. */
IMAGE_INLINE void draw_edge(const generator *block, const world_edge *edge, lanes *present)
{
    generator g = {block->a ^ edge->seed, block->b ^ (edge->seed * 0x9e3779b97f4a7c15U),
                   block->c ^ lode_mix(edge->seed)};
    lanes bits;
    for (uint64_t i = 0; i < WARM_UP; i++)
        generate(&g, i, &bits);
    lanes below = {0};
    lanes tied = ~below;
    for (uint64_t i = 0; i < 64 && (i < SURE_DIGITS || i % 4 != SURE_DIGITS % 4 || any(&tied));
         i++) {
        uint64_t digit = -(edge->chance >> (63 - i) & 1);
        generate(&g, WARM_UP + i, &bits);
        below |= tied & bits & digit;
        tied &= ~bits;
    }
    *present = below;
}

IMAGE_INLINE void draw_edges(image_worlds *worlds, lode_rng *stream)
{
    generator block;
    for (int word = 0; word < WORDS; word++) {
        block.a[word] = lode_rng_next(stream);
        block.b[word] = lode_rng_next(stream);
        block.c[word] = lode_rng_next(stream);
    }
    for (size_t e = 0; e < worlds->edges.count; e++) {
        if (worlds->edges.at[e].chance == UINT64_MAX)
            worlds->present[e] = ~(lanes){0};
        else
            draw_edge(&block, &worlds->edges.at[e], &worlds->present[e]);
    }
}

/* ---- Filtering: a node is possible only where each row has enough possible nodes ---- */

IMAGE_INLINE void filter_by_row(const lode_image_counter *counter, const image_row *row,
                                uint32_t need, lanes *possible)
{
    const image_worlds *worlds = counter->worlds;
    const uint32_t *targets = counter->targets.at;
    const uint32_t *edge_at = worlds->edge_at.at;
    lanes *at_least = worlds->at_least;
    lanes one = {0};
    for (uint32_t k = 1; k < need; k++)
        at_least[k] = one;
    for (uint32_t i = row->start; i < row->end; i++) {
        lanes here = worlds->present[edge_at[i]] & worlds->possible[targets[i]];
        if (need > 1) {
            for (uint32_t k = need - 1; k > 1; k--)
                at_least[k] |= at_least[k - 1] & here;
            at_least[1] |= one & here;
        }
        one |= here;
    }
    if (need > 1)
        *possible &= at_least[need - 1];
    else
        *possible &= one;
}

/* Also weighs the orbit: by how many nodes it has in the first few worlds. */
IMAGE_INLINE void filter_orbit(const lode_image_counter *counter, uint32_t index)
{
    image_worlds *worlds = counter->worlds;
    const image_orbit *orbit = &counter->orbits.at[index];
    uint64_t weight = 0;
    for (uint32_t node = orbit->first_node; node < orbit->end_node; node++) {
        if (counter->nodes.at[node].verdict == IMAGE_DEAD)
            continue;
        lanes possible = worlds->possible[node];
        for (uint32_t link = orbit->first_link; link < orbit->end_link; link++)
            filter_by_row(counter, image_row_at(counter, link, node), counter->links.at[link].need,
                          &possible);
        worlds->possible[node] = possible;
        weight += (uint64_t)__builtin_popcountll(possible[0]);
    }
    worlds->weights.at[index] = weight;
}

IMAGE_INLINE void peel(const image_worlds *worlds, const lanes *before, lanes *after)
{
    const image_outline *outline = &worlds->outline;
    for (uint32_t v = 0; v < outline->vertices.count; v++) {
        lanes once = {0};
        lanes twice = {0};
        for (uint32_t a = outline->arc_start.at[v]; a < outline->arc_start.at[v + 1]; a++) {
            lanes here = worlds->present[outline->edge_of.at[a]] & before[outline->arcs.at[a].to];
            twice |= once & here;
            once |= here;
        }
        after[v] = twice;
    }
}

/* Rows cannot tell a path from a walk to and fro. But peeling the leaves off a world, again and
 * again, takes no image sooner than peeling the pattern takes its vertex. */
IMAGE_INLINE void filter_by_peeling(const lode_image_counter *counter)
{
    image_worlds *worlds = counter->worlds;
    size_t count = worlds->outline.vertices.count;
    for (size_t v = 0; v < count; v++)
        worlds->inner[v] = ~(lanes){0};
    for (uint32_t peels = 1; peels <= worlds->most_peels; peels++) {
        lanes *inner = worlds->inner + peels % 2 * count;
        peel(worlds, worlds->inner + (peels - 1) % 2 * count, inner);
        for (uint32_t o = 0; o < counter->orbits.count; o++) {
            const image_orbit *orbit = &counter->orbits.at[o];
            for (uint32_t node = orbit->first_node;
                 worlds->peels.at[o] == peels && node < orbit->end_node; node++)
                if (counter->nodes.at[node].verdict != IMAGE_DEAD)
                    worlds->possible[node] &= inner[worlds->outline.vertex_of.at[node]];
        }
    }
}

IMAGE_INLINE void filter_nodes(const lode_image_counter *counter)
{
    image_worlds *worlds = counter->worlds;
    for (size_t node = 0; node < counter->nodes.count; node++) {
        worlds->found[node] = (lanes){0};
        worlds->possible[node] =
            (lanes){0} - (uint64_t)(counter->nodes.at[node].verdict != IMAGE_DEAD);
    }
    if (worlds->most_peels)
        filter_by_peeling(counter);
    uint32_t count = (uint32_t)counter->orbits.count;
    for (uint32_t i = 0; i + 1 < 2 * count; i++)
        filter_orbit(counter, i < count ? i : 2 * count - 2 - i);
}

/* ---- Tallies: a number for each world, with one vector for each binary digit ---- */

typedef struct tally {
    lanes least[32]; /* the fewest images of any orbit so far */
    lanes left[32];  /* how many this orbit lacks to reach that */
    lanes short_of;  /* where `left` is not 0 */
    uint32_t digits;
    uint32_t orbit;
    uint64_t tries, patience;
} tally;

IMAGE_INLINE void count_images(tally *t, const lanes *images)
{
    lanes borrow = *images & t->short_of;
    lanes nonzero = {0};
    for (uint32_t d = 0; d < t->digits; d++) {
        lanes digit = t->left[d] ^ borrow;
        borrow &= digit;
        nonzero |= digit;
        t->left[d] = digit;
    }
    t->short_of = nonzero;
}

IMAGE_INLINE void begin_orbit(tally *t, uint32_t orbit)
{
    t->orbit = orbit;
    t->short_of = (lanes){0};
    for (uint32_t d = 0; d < t->digits; d++) {
        t->left[d] = t->least[d];
        t->short_of |= t->least[d];
    }
}

IMAGE_INLINE void end_orbit(tally *t)
{
    lanes borrow = {0};
    for (uint32_t d = 0; d < t->digits; d++) {
        lanes differ = t->least[d] ^ t->left[d];
        t->least[d] = differ ^ borrow;
        borrow = (differ & t->left[d]) | (~differ & borrow);
    }
}

IMAGE_INLINE void credit(const lode_image_counter *counter, tally *t, uint32_t node,
                         const lanes *worlds)
{
    lanes *found = &counter->worlds->found[node];
    lanes fresh = *worlds & ~*found;
    *found |= fresh;
    if (counter->nodes.at[node].orbit == t->orbit && any(&fresh))
        count_images(t, &fresh);
}

/* ---- The search: as for one graph, but each world jumps back by its own blame ---- */

IMAGE_INLINE const image_row *row_of_tie(const lode_image_counter *counter, uint32_t tie)
{
    image_tie arc = counter->ties.at[tie];
    return image_row_at(counter, arc.link, counter->worlds->frames.at[arc.depth].node);
}

IMAGE_INLINE void enter(const lode_image_counter *counter, const image_step *step, uint32_t depth)
{
    image_worlds *worlds = counter->worlds;
    world_frame *frames = worlds->frames.at;
    lanes *blame = worlds->blame + (size_t)depth * counter->size;
    worlds->open[depth] = worlds->tried[depth - 1];
    worlds->won[depth] = (lanes){0};
    for (uint32_t earlier = 1; earlier < depth; earlier++)
        blame[earlier] = (lanes){0} - (uint64_t)((step->depends & image_bit(earlier)) != 0 ||
                                                 earlier == step->twin);
    uint32_t best = step->first_tie;
    for (uint32_t tie = best + 1; tie < step->end_tie; tie++)
        if (row_of_tie(counter, tie)->alive < row_of_tie(counter, best)->alive)
            best = tie;
    const image_row *row = row_of_tie(counter, best);
    frames[depth] = (world_frame){.tie = best, .next = row->start, .end = row->end};
    if (step->twin != LODE_NONE)
        frames[depth].next = image_row_seek(counter->targets.at, row, frames[step->twin].node + 1);
}

/* Keeps the worlds in which the step's other ties hold. Gives whether there are any. */
IMAGE_INLINE bool meet_ties(const lode_image_counter *counter, const image_step *step,
                            uint32_t besides, uint32_t node, lanes *worlds)
{
    const uint32_t *targets = counter->targets.at;
    for (uint32_t tie = step->first_tie; tie < step->end_tie; tie++) {
        if (tie == besides)
            continue;
        const image_row *row = row_of_tie(counter, tie);
        uint32_t i = image_row_seek(targets, row, node);
        if (i == row->end || targets[i] != node)
            return false;
        *worlds &= counter->worlds->present[counter->worlds->edge_at.at[i]];
    }
    return any(worlds);
}

/* Moves to the next node that fits in an open world, and gives true; the last step takes all. */
IMAGE_INLINE bool advance(const lode_image_counter *counter, tally *t, const image_step *step,
                          uint32_t depth)
{
    image_worlds *worlds = counter->worlds;
    world_frame *frame = &worlds->frames.at[depth];
    lanes open = worlds->open[depth];
    for (uint32_t i = any(&open) ? frame->next : frame->end; i < frame->end; i++) {
        uint32_t node = counter->targets.at[i];
        lanes fits = open & worlds->possible[node] & worlds->present[worlds->edge_at.at[i]];
        if (!meet_ties(counter, step, frame->tie, node, &fits))
            continue;
        uint32_t *mark = &counter->marks[counter->nodes.at[node].vertex];
        if (*mark) {
            worlds->blame[(size_t)depth * counter->size + *mark - 1] |= fits;
        } else if (depth + 1 < counter->size) {
            *mark = depth + 1;
            frame->node = node;
            frame->next = i + 1;
            worlds->tried[depth] = fits;
            return true;
        } else {
            credit(counter, t, node, &fits);
            worlds->won[depth] |= fits;
            open &= ~fits;
            if (!any(&open))
                break;
        }
    }
    return false;
}

/* Takes in how the step below has fared. A world that failed there without blaming this step's
 * choice would fail with any other, so it closes too. */
IMAGE_INLINE void come_back(const lode_image_counter *counter, tally *t, uint32_t depth)
{
    image_worlds *worlds = counter->worlds;
    uint32_t node = worlds->frames.at[depth].node;
    lanes *blame = worlds->blame + (size_t)depth * counter->size;
    const lanes *below = blame + counter->size;
    lanes won = worlds->won[depth + 1];
    lanes failed = worlds->tried[depth] & ~won;
    lanes hopeless = failed & ~below[depth];
    for (uint32_t earlier = 1; earlier < depth; earlier++)
        blame[earlier] = (blame[earlier] & ~hopeless) | (below[earlier] & failed);
    worlds->won[depth] |= won;
    worlds->open[depth] &= ~(won | hopeless);
    counter->marks[counter->nodes.at[node].vertex] = 0;
    credit(counter, t, node, &won);
}

/* Decides the node in the worlds of tried[0]. Gives false if it had to give up. */
IMAGE_INLINE bool search_from(const lode_image_counter *counter, tally *t, uint32_t node)
{
    image_worlds *worlds = counter->worlds;
    const image_step *steps = counter->steps.at + counter->orbits.at[t->orbit].plan;
    bool going = true;
    worlds->frames.at[0].node = node;
    worlds->won[0] = worlds->open[0] = (lanes){0};
    counter->marks[counter->nodes.at[node].vertex] = 1;
    enter(counter, &steps[1], 1);
    for (uint32_t depth = 1; depth;) {
        going = going && !image_must_give_up(counter, ++t->tries, t->patience);
        if (going && advance(counter, t, &steps[depth], depth)) {
            depth++;
            enter(counter, &steps[depth], depth);
        } else {
            come_back(counter, t, --depth);
        }
    }
    if (going)
        worlds->possible[node] &= ~worlds->tried[0] | worlds->won[0];
    return going;
}

/* An orbit is counted only as far as the fewest images that another has in the same world. */
IMAGE_INLINE bool count_orbit(const lode_image_counter *counter, tally *t, uint32_t index)
{
    image_worlds *worlds = counter->worlds;
    const image_orbit *orbit = &counter->orbits.at[index];
    begin_orbit(t, index);
    for (uint32_t node = orbit->first_node; node < orbit->end_node; node++)
        if (any(&worlds->found[node]))
            count_images(t, &worlds->found[node]);
    for (uint32_t node = orbit->first_node; node < orbit->end_node && any(&t->short_of); node++) {
        worlds->tried[0] = worlds->possible[node] & ~worlds->found[node] & t->short_of;
        if (!any(&worlds->tried[0]))
            continue;
        if (counter->size == 1)
            credit(counter, t, node, &worlds->tried[0]);
        else if (!search_from(counter, t, node))
            return false;
    }
    end_orbit(t);
    return true;
}

IMAGE_INLINE uint32_t take_lightest(const lode_image_counter *counter)
{
    uint64_t *weights = counter->worlds->weights.at;
    uint32_t lightest = 0;
    for (uint32_t orbit = 1; orbit < counter->orbits.count; orbit++)
        lightest = weights[orbit] < weights[lightest] ? orbit : lightest;
    weights[lightest] = UINT64_MAX;
    return lightest;
}

IMAGE_INLINE uint64_t patience_after_filters(const lode_image_counter *counter)
{
    uint64_t left = 0;
    uint64_t alive = 0;
    for (size_t orbit = 0; orbit < counter->orbits.count; orbit++) {
        left += counter->worlds->weights.at[orbit];
        alive += counter->orbits.at[orbit].alive;
    }
    return (uint64_t)(counter->worlds->patience * (double)left / (double)(64 * alive));
}

IMAGE_INLINE bool count_block(lode_image_counter *counter, lode_rng *stream, uint32_t *supports)
{
    tally t = {.digits = 32 - (uint32_t)__builtin_clz(counter->bound)};
    for (uint32_t d = 0; d < t.digits; d++)
        t.least[d] = (lanes){0} - (uint64_t)(counter->bound >> d & 1);
    draw_edges(counter->worlds, stream);
    filter_nodes(counter);
    t.patience = patience_after_filters(counter);
    for (size_t i = 0; i < counter->orbits.count; i++)
        if (!count_orbit(counter, &t, take_lightest(counter)))
            return false;
    memset(supports, 0, BLOCK_WORLDS * sizeof *supports);
    for (uint32_t d = 0; d < t.digits; d++)
        for (int word = 0; word < WORDS; word++)
            for (uint64_t set = t.least[d][word]; set; set &= set - 1)
                supports[64 * word + __builtin_ctzll(set)] |= 1U << d;
    return true;
}

#ifdef __x86_64__
__attribute__((target("avx512f,popcnt"))) static bool
count_with_avx512(lode_image_counter *counter, lode_rng *stream, uint32_t *supports)
{
    return count_block(counter, stream, supports);
}

__attribute__((target("avx2,popcnt"))) static bool
count_with_avx2(lode_image_counter *counter, lode_rng *stream, uint32_t *supports)
{
    return count_block(counter, stream, supports);
}
#endif

bool image_count_worlds(lode_image_counter *counter, lode_rng stream, uint32_t *supports)
{
#ifdef __x86_64__
    if (counter->widest >= 512 && __builtin_cpu_supports("avx512f"))
        return count_with_avx512(counter, &stream, supports);
    if (counter->widest >= 256 && __builtin_cpu_supports("avx2"))
        return count_with_avx2(counter, &stream, supports);
#endif
    return count_block(counter, &stream, supports);
}
