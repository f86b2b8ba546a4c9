/* Plans: the order in which a search from an orbit places the pattern's vertices. */
#include "image.h"

/* The most constrained goes first: by arcs to placed vertices, then by arcs that lead on to more
 * than a leaf, then by having far fewer candidates. Among equals the search spreads evenly from its
 * root, so that a fault near the root is not met again at the end of each long arm. 0 for a vertex
 * that cannot go next. */
static uint64_t urgency(const lode_image_counter *counter, const uint32_t *depth_of, uint32_t v)
{
    adjacency shape = image_shape(counter);
    uint64_t placed = 0;
    uint64_t onward = 0;
    uint32_t latest = 0;
    for (uint32_t a = counter->arc_start.at[v]; a < counter->arc_start.at[v + 1]; a++) {
        uint32_t to = counter->arcs.at[a].to;
        placed += depth_of[to] != LODE_NONE;
        onward += depth_of[to] == LODE_NONE && degree_of(&shape, to) > 1;
        latest = depth_of[to] != LODE_NONE && depth_of[to] > latest ? depth_of[to] : latest;
    }
    if (!placed)
        return 0;
    uint32_t alive = counter->orbits.at[counter->orbit_of.at[v]].alive;
    uint64_t rank = ((uint64_t)__builtin_clz(alive | 1) << 16) + (uint16_t)~latest;
    return degree_of(&shape, v) == 1 ? 1 + rank : (placed << 48) + (onward << 32) + rank;
}

static uint32_t most_urgent(const lode_image_counter *counter, const uint32_t *depth_of)
{
    uint32_t next = 0;
    uint64_t most = 0;
    for (uint32_t v = 0; v < counter->size; v++) {
        uint64_t own = depth_of[v] == LODE_NONE ? urgency(counter, depth_of, v) : 0;
        if (own > most) {
            most = own;
            next = v;
        }
    }
    return next;
}

static void add_step(lode_image_counter *counter, const uint32_t *order, const uint32_t *depth_of,
                     uint32_t depth)
{
    adjacency shape = image_shape(counter);
    const uint32_t *orbit_of = counter->orbit_of.at;
    uint32_t v = order[depth];
    image_step step = {.orbit = orbit_of[v],
                       .first_tie = (uint32_t)counter->ties.count,
                       .twin = LODE_NONE,
                       .leaf = depth && degree_of(&shape, v) == 1};
    for (uint32_t a = counter->arc_start.at[v]; a < counter->arc_start.at[v + 1]; a++) {
        lode_arc arc = counter->arcs.at[a];
        if (depth_of[arc.to] == LODE_NONE)
            continue;
        uint32_t link = image_find_link(counter, orbit_of[v], orbit_of[arc.to], arc.kind);
        counter->ties.at[counter->ties.count++] =
            (image_tie){depth_of[arc.to], counter->links.at[link].reverse};
        step.depends |= image_bit(depth_of[arc.to]);
    }
    step.end_tie = (uint32_t)counter->ties.count;
    /* The first step is given its node, so it can swap with none. */
    for (uint32_t earlier = depth; earlier > 1 && step.twin == LODE_NONE; earlier--)
        if (are_twins(&shape, order[earlier - 1], v))
            step.twin = earlier - 1;
    counter->steps.at[counter->steps.count++] = step;
}

static bool has_one_neighbour(const adjacency *shape, uint32_t v)
{
    for (uint32_t a = shape->arc_start[v] + 1; a < shape->arc_start[v + 1]; a++)
        if (shape->arcs[a].to != shape->arcs[a - 1].to)
            return false;
    return true;
}

/* Goes backwards, so the rest grows. A connected part of it is known by the steps it is tied to. */
static void describe_rests(const lode_image_counter *counter, image_step *steps,
                           const uint32_t *order)
{
    adjacency shape = image_shape(counter);
    uint64_t parts[IMAGE_FEW_STEPS];
    uint32_t count = 0;
    uint64_t rivals = 0;
    uint32_t tips = 0;
    for (uint32_t depth = counter->size - 1; depth; depth--) {
        image_step *step = &steps[depth];
        uint64_t joined = step->depends;
        for (uint32_t i = count; i--;) {
            if (parts[i] & image_bit(depth)) {
                joined |= parts[i];
                parts[i] = parts[--count];
            }
        }
        parts[count++] = joined & ~image_bit(depth);
        for (uint32_t i = 0; i < count; i++) {
            step->open |= parts[i];
            step->seeds |= image_bit(63 - (uint32_t)__builtin_clzll(parts[i]));
        }
        rivals |= step->twin == LODE_NONE ? 0 : image_bit(step->twin);
        step->rivals = rivals &= ~image_bit(depth);
        step->tips = tips += has_one_neighbour(&shape, order[depth]);
    }
}

lode_status image_plan(lode_image_counter *counter, uint32_t orbit)
{
    image_orbit *root = &counter->orbits.at[orbit];
    if (root->plan != LODE_NONE)
        return LODE_OK;
    uint32_t size = counter->size;
    LODE_TRY(LODE_RESERVE(counter->steps, counter->steps.count + size));
    LODE_TRY(LODE_RESERVE(counter->ties, counter->ties.count + counter->arc_start.at[size]));
    root->plan = (uint32_t)counter->steps.count;
    uint32_t *order = counter->scratch.at;
    uint32_t *depth_of = memset(order + size, 0xff, size * sizeof *depth_of);
    for (uint32_t depth = 0; depth < size; depth++) {
        order[depth] = depth ? most_urgent(counter, depth_of) : root->vertex;
        add_step(counter, order, depth_of, depth);
        depth_of[order[depth]] = depth;
    }
    if (size <= IMAGE_FEW_STEPS)
        describe_rests(counter, counter->steps.at + root->plan, order);
    return LODE_OK;
}
