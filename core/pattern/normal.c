/* The normal numbering. Where refinement leaves ties, each vertex of one cell is singled out in
 * turn, and so on down to leaves without ties. The least leaf wins: by the traces on the way to it,
 * then by its key. Two leaves with one key give a symmetry, which spares equivalent branches. */
#include "normal.h"

#include <stdlib.h>

/* Above this size it pays to look at all children before going into any. */
enum { SCOUT_ABOVE = 16 };

lode_labeller *lode_labeller_new(void)
{
    return calloc(1, sizeof(lode_labeller));
}

void lode_labeller_free(lode_labeller *labeller)
{
    if (!labeller)
        return;
    free(labeller->scratch.at);
    free(labeller->hashes.at);
    free(labeller->codes.at);
    free(labeller->levels.at);
    free(labeller->layers.at);
    free(labeller->symmetries.at);
    free(labeller->key.at);
    free(labeller->best_key.at);
    lode_draft_free(&labeller->part);
    free(labeller);
}

/* Valid until the search goes deeper. */
static uint32_t *colours_at(const lode_labeller *labeller, uint32_t depth)
{
    return labeller->layers.at + 2 * (size_t)depth * labeller->pattern->vertex_count;
}

static uint32_t *orbits_at(const lode_labeller *labeller, uint32_t depth)
{
    return colours_at(labeller, depth) + labeller->pattern->vertex_count;
}

static lode_status reserve_level(lode_labeller *labeller, uint32_t depth)
{
    size_t count = (size_t)depth + 1;
    LODE_TRY(LODE_RESERVE(labeller->levels, count));
    return LODE_RESERVE(labeller->layers, 2 * count * labeller->pattern->vertex_count);
}

static uint32_t orbit_of(uint32_t *orbits, uint32_t v)
{
    while (orbits[v] != v)
        v = orbits[v] = orbits[orbits[v]];
    return v;
}

/* The least vertex is the root of its orbit. */
static void join_orbits(uint32_t *orbits, uint32_t u, uint32_t v)
{
    uint32_t a = orbit_of(orbits, u);
    uint32_t b = orbit_of(orbits, v);
    orbits[a > b ? a : b] = a > b ? b : a;
}

/* ---- One node ---- */

/* The first of the smallest cells with a tie, or LODE_NONE. */
static uint32_t pick_cell(lode_labeller *labeller, const uint32_t *colours, uint32_t *size)
{
    uint32_t count = labeller->pattern->vertex_count;
    uint32_t *sizes = labeller->scratch.at;
    memset(sizes, 0, count * sizeof *sizes);
    for (uint32_t v = 0; v < count; v++)
        sizes[colours[v]]++;
    uint64_t least = UINT64_MAX;
    for (uint32_t colour = 0; colour < count; colour++) {
        uint64_t rank = (uint64_t)(sizes[colour] - 2) << 32 | colour;
        least = rank < least ? rank : least;
    }
    *size = (uint32_t)(least >> 32) + 2;
    return *size > 1 ? (uint32_t)least : LODE_NONE;
}

static bool contains(const uint64_t *codes, size_t count, uint64_t code)
{
    for (size_t i = 0; i < count; i++)
        if (codes[i] == code)
            return true;
    return false;
}

/* A cell's first member, or LODE_NONE if a collision has put different labels in it. */
static uint32_t first_of_alike(const lode_pattern *pattern, const uint32_t *colours, uint32_t cell)
{
    uint32_t first = 0;
    for (uint32_t v = pattern->vertex_count; v--;)
        first = colours[v] == cell ? v : first;
    bool differ = false;
    for (uint32_t v = 0; v < pattern->vertex_count; v++)
        differ |= (colours[v] == cell) & (pattern->labels[v] != pattern->labels[first]);
    return differ ? LODE_NONE : first;
}

/* Whether every permutation of the cell is a symmetry. An edge's sort is its label, with its
 * direction and far end if it leaves the cell. Edges never repeat, so it is enough that the cell
 * has only the sorts that one member has, and as many of each as there is room for. */
static bool are_twins(lode_labeller *labeller, const uint32_t *colours, uint32_t cell,
                      uint64_t size)
{
    const lode_pattern pattern = *labeller->pattern;
    uint32_t first = first_of_alike(&pattern, colours, cell);
    uint64_t *of_cell = labeller->codes.at;
    uint64_t *of_first = of_cell + pattern.edge_count + 1;
    size_t cell_count = 0;
    size_t first_count = 0;
    for (uint32_t e = 0; e < pattern.edge_count; e++) {
        lode_edge edge = pattern.edges[e];
        uint32_t has_from = -(uint32_t)(colours[edge.from] == cell);
        uint32_t has_to = -(uint32_t)(colours[edge.to] == cell);
        uint32_t far = ((edge.to * 2) | has_to) & ((edge.from * 2 + pattern.directed) | has_from);
        of_cell[cell_count] = of_first[first_count] = (uint64_t)far << 32 | edge.label;
        cell_count += (has_from | has_to) & 1;
        first_count += (edge.from == first) | (edge.to == first);
    }
    uint64_t pairs = size * (size - 1) >> !pattern.directed;
    uint64_t room = 0;
    size_t sorts = 0;
    for (size_t i = 0; i < first_count; i++) {
        if (contains(of_first, sorts, of_first[i]))
            continue;
        room += of_first[i] >> 32 == LODE_NONE ? pairs : size;
        of_first[sorts++] = of_first[i];
    }
    for (size_t i = 0; i < cell_count; i++)
        if (!contains(of_first, sorts, of_cell[i]))
            return false;
    return first != LODE_NONE && cell_count == room;
}

static void join_cell(lode_labeller *labeller, const uint32_t *colours, uint32_t cell)
{
    uint32_t first = first_of_alike(labeller->pattern, colours, cell);
    for (uint32_t v = first + 1; v < labeller->pattern->vertex_count; v++)
        if (colours[v] == cell)
            join_orbits(labeller->orbits, first, v);
}

/* Numbers twins as they come, and gives the cell to split next, or LODE_NONE. */
static uint32_t number_twins(lode_labeller *labeller, uint32_t *colours)
{
    uint32_t size = 0;
    uint32_t cell = pick_cell(labeller, colours, &size);
    while (cell != LODE_NONE && are_twins(labeller, colours, cell, size)) {
        if (labeller->orbits)
            join_cell(labeller, colours, cell);
        uint32_t next = 0;
        for (uint32_t v = 0; v < labeller->pattern->vertex_count; v++) {
            uint32_t inside = colours[v] == cell;
            colours[v] += next & -inside;
            next += inside;
        }
        cell = pick_cell(labeller, colours, &size);
    }
    return cell;
}

static void make_child(lode_labeller *labeller, uint32_t depth, uint32_t vertex)
{
    const uint32_t *parent = colours_at(labeller, depth);
    uint32_t *child = colours_at(labeller, depth + 1);
    uint32_t cell = parent[vertex];
    for (uint32_t v = 0; v < labeller->pattern->vertex_count; v++)
        child[v] = parent[v] + (parent[v] == cell);
    child[vertex] = cell;
    labeller->levels.at[depth].chosen = vertex;
    normal_level *level = &labeller->levels.at[depth + 1];
    uint64_t hash = 0;
    level->cell = normal_refine(labeller, child, &hash) ? LODE_NONE : number_twins(labeller, child);
    level->trace = hash << 1 | (level->cell == LODE_NONE);
}

/* ---- Symmetries ---- */

/* Joins orbits under each new symmetry that keeps this level's colours. */
static void absorb_symmetries(lode_labeller *labeller, uint32_t depth)
{
    const uint32_t *colours = colours_at(labeller, depth);
    uint32_t *orbits = orbits_at(labeller, depth);
    size_t *absorbed = &labeller->levels.at[depth].symmetries_absorbed;
    while (*absorbed < labeller->symmetries.count) {
        const uint32_t *pairs = labeller->symmetries.at + *absorbed + 1;
        size_t length = 2 * (size_t)pairs[-1];
        *absorbed += length + 1;
        size_t kept = 0;
        while (kept < length && colours[pairs[kept]] == colours[pairs[kept + 1]])
            kept += 2;
        for (size_t i = 0; kept == length && i < length; i += 2)
            join_orbits(orbits, pairs[i], pairs[i + 1]);
    }
}

/* Records the symmetry from this leaf to the best. It maps the branch in which their ways part
 * onto one that has been searched, so the search resumes above it. */
static lode_status add_symmetry(lode_labeller *labeller, const uint32_t *leaf)
{
    uint32_t count = labeller->pattern->vertex_count;
    lode_ids *list = &labeller->symmetries;
    LODE_TRY(LODE_RESERVE(*list, list->count + 2 * (size_t)count + 1));
    uint32_t *vertex_at = labeller->scratch.at;
    for (uint32_t v = 0; v < count; v++)
        vertex_at[labeller->place[v]] = v;
    uint32_t *moved = &list->at[list->count++];
    *moved = 0;
    for (uint32_t v = 0; v < count; v++) {
        if (vertex_at[leaf[v]] == v)
            continue;
        list->at[list->count++] = v;
        list->at[list->count++] = vertex_at[leaf[v]];
        ++*moved;
        if (labeller->orbits)
            join_orbits(labeller->orbits, v, vertex_at[leaf[v]]);
    }
    const normal_level *levels = labeller->levels.at;
    labeller->resume = 0;
    while (levels[labeller->resume].chosen == levels[labeller->resume].best_chosen)
        labeller->resume++;
    return LODE_OK;
}

/* ---- The search ---- */

static int compare_keys(const lode_buffer *a, const lode_buffer *b)
{
    if (a->count != b->count)
        return a->count < b->count ? -1 : 1;
    return memcmp(a->at, b->at, a->count);
}

static lode_status visit_leaf(lode_labeller *labeller, uint32_t depth)
{
    const uint32_t *leaf = colours_at(labeller, depth);
    labeller->key.count = 0;
    LODE_TRY(lode_pattern_pack(labeller->pattern, leaf, &labeller->key));
    int order = labeller->has_best ? compare_keys(&labeller->key, &labeller->best_key) : -1;
    if (order >= 0)
        return order ? LODE_OK : add_symmetry(labeller, leaf);
    lode_buffer spare = labeller->best_key;
    labeller->best_key = labeller->key;
    labeller->key = spare;
    labeller->has_best = true;
    memcpy(labeller->place, leaf, labeller->pattern->vertex_count * sizeof *leaf);
    for (normal_level *level = labeller->levels.at; level <= labeller->levels.at + depth; level++) {
        level->best_trace = level->trace;
        level->best_chosen = level->chosen;
    }
    return LODE_OK;
}

/* The child to search first. With no leaf to beat, it is the one with the least trace: a worse one
 * would be searched in vain, and doing that at every level takes exponential time. */
static uint32_t first_child(lode_labeller *labeller, uint32_t depth)
{
    const uint32_t *colours = colours_at(labeller, depth);
    uint32_t count = labeller->pattern->vertex_count;
    uint32_t first = LODE_NONE;
    uint64_t least = 0;
    for (uint32_t v = 0; v < count; v++) {
        if (colours[v] != labeller->levels.at[depth].cell)
            continue;
        if (labeller->has_best || count <= SCOUT_ABOVE)
            return v;
        make_child(labeller, depth, v);
        if (first == LODE_NONE || labeller->levels.at[depth + 1].trace < least) {
            first = v;
            least = labeller->levels.at[depth + 1].trace;
        }
    }
    return first;
}

static lode_status search(lode_labeller *labeller, uint32_t depth);

static lode_status search_child(lode_labeller *labeller, uint32_t depth, uint32_t vertex)
{
    make_child(labeller, depth, vertex);
    const normal_level *child = &labeller->levels.at[depth + 1];
    if (labeller->has_best && child->trace != child->best_trace) {
        if (child->trace > child->best_trace)
            return LODE_OK;
        labeller->has_best = false;
    }
    LODE_TRY(child->cell == LODE_NONE ? visit_leaf(labeller, depth + 1)
                                      : search(labeller, depth + 1));
    if (labeller->resume == depth)
        labeller->resume = LODE_NONE;
    return LODE_OK;
}

static lode_status search(lode_labeller *labeller, uint32_t depth)
{
    uint32_t count = labeller->pattern->vertex_count;
    LODE_TRY(reserve_level(labeller, depth + 1));
    labeller->levels.at[depth].symmetries_absorbed = 0;
    for (uint32_t v = 0; v < count; v++)
        orbits_at(labeller, depth)[v] = v;
    uint32_t first = first_child(labeller, depth);
    LODE_TRY(search_child(labeller, depth, first));
    for (uint32_t v = 0; v < count && labeller->resume == LODE_NONE; v++) {
        if (colours_at(labeller, depth)[v] != labeller->levels.at[depth].cell)
            continue;
        absorb_symmetries(labeller, depth);
        uint32_t *orbits = orbits_at(labeller, depth);
        if (orbits[v] == v && orbit_of(orbits, first) != v)
            LODE_TRY(search_child(labeller, depth, v));
    }
    return LODE_OK;
}

static lode_status reserve_scratch(lode_labeller *labeller)
{
    size_t count = labeller->pattern->vertex_count;
    LODE_TRY(LODE_RESERVE(labeller->scratch, count));
    LODE_TRY(LODE_RESERVE(labeller->hashes, 2 * count));
    return LODE_RESERVE(labeller->codes, count + 2 * ((size_t)labeller->pattern->edge_count + 1));
}

static lode_status break_ties(lode_labeller *labeller, uint32_t *place)
{
    LODE_TRY(reserve_scratch(labeller));
    uint32_t cell = number_twins(labeller, place);
    if (cell == LODE_NONE)
        return LODE_OK;
    LODE_TRY(reserve_level(labeller, 0));
    memcpy(colours_at(labeller, 0), place, labeller->pattern->vertex_count * sizeof *place);
    labeller->levels.at[0] = (normal_level){.cell = cell};
    labeller->place = place;
    labeller->has_best = false;
    labeller->resume = LODE_NONE;
    labeller->symmetries.count = 0;
    return search(labeller, 0);
}

lode_status lode_normal_order(lode_labeller *labeller, const lode_pattern *pattern, uint32_t *place)
{
    labeller->pattern = pattern;
    if (pattern->vertex_count > FEW_VERTICES)
        LODE_TRY(reserve_scratch(labeller));
    return normal_first_colours(labeller, place) ? LODE_OK : break_ties(labeller, place);
}

lode_status normal_orbits(lode_labeller *labeller, const lode_pattern *pattern, uint32_t *orbits)
{
    for (uint32_t v = 0; v < pattern->vertex_count; v++)
        orbits[v] = v;
    labeller->orbits = orbits;
    lode_status status = lode_normal_order(labeller, pattern, orbits + pattern->vertex_count);
    labeller->orbits = NULL;
    for (uint32_t v = 0; v < pattern->vertex_count; v++)
        orbits[v] = orbits[orbits[v]];
    return status;
}
