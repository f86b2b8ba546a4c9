/* Joins blocks into one drawing: each goes in the open angle at the vertex that it hangs from, and
 * chains zigzag. Branches that clash are then flipped, bent or drawn out. */
#include "layout.h"

#include <math.h>

typedef struct assembly {
    sketch *drawing;
    block *blocks;
    uint32_t block_count;
    uint32_t hinge[MOST_ATOMS];  /* by block: the vertex that it hangs from */
    uint32_t height[MOST_ATOMS]; /* by block: how far its branch reaches */
    uint32_t owner[MOST_ATOMS];  /* by vertex: the block that places it */
    uint32_t order[MOST_ATOMS];  /* the vertices, from the root block outwards */
    bool placed[MOST_ATOMS];
} assembly;

/* An angle that is free of edges. */
typedef struct opening {
    double start, width;
} opening;

static uint32_t index_in(const block *it, uint32_t vertex)
{
    for (uint32_t i = 0; i < it->count; i++)
        if (it->vertex[i] == vertex)
            return i;
    return LODE_NONE;
}

/* Sets the hinges, the owners, the order and the heights. */
static void hang_from(assembly *it, uint32_t root)
{
    uint32_t count = 0;
    for (uint32_t b = 0; b < it->block_count; b++) {
        it->hinge[b] = LODE_NONE;
        it->height[b] = 0;
    }
    for (; count < it->blocks[root].count; count++)
        it->owner[it->order[count] = it->blocks[root].vertex[count]] = root;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t v = it->order[i];
        for (uint32_t b = 0; b < it->block_count; b++) {
            if (b == it->owner[v] || index_in(&it->blocks[b], v) == LODE_NONE)
                continue;
            it->hinge[b] = v;
            for (uint32_t k = 0; k < it->blocks[b].count; k++)
                if (it->blocks[b].vertex[k] != v)
                    it->owner[it->order[count++] = it->blocks[b].vertex[k]] = b;
        }
    }
    while (count-- > it->blocks[root].count) {
        uint32_t b = it->owner[it->order[count]];
        uint32_t *above = &it->height[it->owner[it->hinge[b]]];
        if (it->height[b] < it->blocks[b].count / 2)
            it->height[b] = it->blocks[b].count / 2;
        *above = *above > it->height[b] ? *above : it->height[b] + 1;
    }
}

/* The largest ring system, or else an end of the longest chain. */
static uint32_t choose_root(assembly *it)
{
    uint32_t root = 0;
    for (uint32_t b = 1; b < it->block_count; b++)
        root = it->blocks[b].count > it->blocks[root].count ? b : root;
    if (it->blocks[root].count > 2)
        return root;
    hang_from(it, root);
    return it->owner[it->order[it->drawing->vertex_count - 1]];
}

/* The least crowded angle between a vertex's edges to placed vertices; `count` is how many. */
static opening find_opening(const sketch *drawing, const bool *placed, uint32_t v, uint32_t *count)
{
    double angles[MOST_ATOMS];
    *count = 0;
    for (uint32_t e = 0; e < drawing->edge_count; e++) {
        uint32_t from = drawing->edges[e].from;
        uint32_t to = drawing->edges[e].to;
        if ((from == v || to == v) && placed[from ^ to ^ v])
            angles[(*count)++] = carg(drawing->at[from ^ to ^ v] - drawing->at[v]);
    }
    opening best = {0, 2 * M_PI};
    double least = INFINITY;
    for (uint32_t i = 0; i < *count; i++) {
        opening each = {angles[i], 2 * M_PI};
        for (uint32_t j = 0; j < *count; j++)
            if (j != i)
                each.width = fmin(each.width, fmod(angles[j] - angles[i] + 4 * M_PI, 2 * M_PI));
        double crowd =
            crowding(drawing, placed, drawing->at[v] + heading(each.start + each.width / 2));
        if (crowd < least - 1e-9) {
            least = crowd;
            best = each;
        }
    }
    return best;
}

/* Moves a block's own drawing so that it leaves the hinge, at 0, along the real axis. Gives the
 * angle that it takes up there. Unplaced vertices and the hinge serve as scratch. */
static double aim_block(assembly *it, uint32_t b)
{
    block *part = &it->blocks[b];
    uint32_t hinge = it->hinge[b];
    point origin = part->at[index_in(part, hinge)];
    bool inside[MOST_ATOMS] = {false};
    for (uint32_t i = 0; i < part->count; i++) {
        part->at[i] -= origin;
        inside[part->vertex[i]] = true;
        it->drawing->at[part->vertex[i]] = it->drawing->at[hinge] + part->at[i];
    }
    uint32_t edges = 0;
    opening back = find_opening(it->drawing, inside, hinge, &edges);
    for (uint32_t i = 0; i < part->count; i++)
        part->at[i] *= -heading(-back.start - back.width / 2);
    return 2 * M_PI - back.width;
}

static void place_block(assembly *it, uint32_t b, point direction)
{
    const block *part = &it->blocks[b];
    for (uint32_t i = 0; i < part->count; i++) {
        it->drawing->at[part->vertex[i]] = it->drawing->at[it->hinge[b]] + part->at[i] * direction;
        it->placed[part->vertex[i]] = true;
    }
}

/* Lists the blocks that hang from a vertex, with the longest branch in the middle. */
static uint32_t list_branches(const assembly *it, uint32_t v, uint32_t *branches)
{
    uint32_t count = 0;
    uint32_t longest = 0;
    for (uint32_t b = 0; b < it->block_count; b++) {
        if (it->hinge[b] != v)
            continue;
        branches[count] = b;
        longest = it->height[b] > it->height[branches[longest]] ? count : longest;
        count++;
    }
    if (count) {
        uint32_t moved = branches[longest];
        branches[longest] = branches[(count - 1) / 2];
        branches[(count - 1) / 2] = moved;
    }
    return count;
}

static void place_branches(assembly *it, uint32_t v)
{
    uint32_t branches[MOST_ATOMS];
    double widths[MOST_ATOMS];
    uint32_t count = list_branches(it, v, branches);
    uint32_t edges = 0;
    if (!count)
        return;
    opening room = find_opening(it->drawing, it->placed, v, &edges);
    double spare = room.width;
    for (uint32_t i = 0; i < count; i++)
        spare -= widths[i] = aim_block(it, branches[i]);
    bool in_chain = edges == 1 && count == 1 && it->blocks[branches[0]].count == 2;
    double gap = in_chain ? 2 * M_PI / 3 : spare / (count + 1);
    point at = it->drawing->at[v];
    /* From the freer side, which makes a chain zigzag and keeps its long branch on its way. */
    bool backwards =
        crowding(it->drawing, it->placed, at + heading(room.start + room.width - gap)) <
        crowding(it->drawing, it->placed, at + heading(room.start + gap)) - 1e-9;
    /* A hub's edges are longer, to keep their ends apart. */
    double reach = gap > 0.05 ? fmax(1, 0.45 / sin(gap / 2)) : 1;
    const block *own = &it->blocks[it->owner[v]];
    if (own->count == 2 && it->hinge[it->owner[v]] == LODE_NONE) {
        point *leaf = &it->drawing->at[own->vertex[0] ^ own->vertex[1] ^ v];
        *leaf = at + (*leaf - at) * reach;
    }
    double used = 0;
    for (uint32_t i = 0; i < count; i++) {
        double middle = used + gap + widths[i] / 2;
        used += gap + widths[i];
        place_block(it, branches[i],
                    heading(room.start + (backwards ? room.width - middle : middle)) *
                        (it->blocks[branches[i]].count == 2 ? reach : 1));
    }
}

/* ---- Clashes ---- */

enum { FLIP, BEND_LEFT, BEND_RIGHT, SWING_LEFT, SWING_RIGHT, DRAW_OUT, MOVES };

static void mark_branch(const assembly *it, uint32_t b, bool *marked)
{
    for (uint32_t i = 0; i < it->drawing->vertex_count; i++) {
        uint32_t v = it->order[i];
        uint32_t above = it->hinge[it->owner[v]];
        marked[v] = it->owner[v] == b || (above != LODE_NONE && marked[above]);
    }
}

static void move_branch(assembly *it, uint32_t b, const bool *marked, int move)
{
    static const int twelfths[MOVES] = {
        [BEND_LEFT] = 1, [BEND_RIGHT] = -1, [SWING_LEFT] = 2, [SWING_RIGHT] = -2};
    const block *part = &it->blocks[b];
    point *at = it->drawing->at;
    point hinge = at[it->hinge[b]];
    point middle = 0;
    for (uint32_t i = 0; i < part->count; i++)
        middle += at[part->vertex[i]] - hinge;
    point axis = heading(carg(middle));
    point turn = move == FLIP ? axis * axis : heading(twelfths[move] * M_PI / 6);
    point shift = move == DRAW_OUT && part->count == 2 ? 0.6 * axis : 0;
    for (uint32_t v = 0; v < it->drawing->vertex_count; v++)
        if (marked[v])
            at[v] = hinge + shift + turn * (move == FLIP ? conj(at[v] - hinge) : at[v] - hinge);
}

/* Makes the move that helps most, if any is worth what it spoils. A branch moves as one piece, so
 * only its flaws with the rest can change. */
static bool ease(assembly *it)
{
    static const double costs[MOVES] = {0.01, 0.2, 0.2, 0.4, 0.4, 0.3};
    point before[MOST_ATOMS];
    bool marked[MOST_ATOMS] = {false};
    size_t size = it->drawing->vertex_count * sizeof *before;
    memcpy(before, it->drawing->at, size);
    double most = 0;
    uint32_t best = LODE_NONE;
    int best_move = FLIP;
    for (uint32_t b = 0; b < it->block_count; b++) {
        if (it->hinge[b] == LODE_NONE)
            continue;
        mark_branch(it, b, marked);
        double flaws = flaws_between(it->drawing, marked, INFINITY);
        for (int move = 0; move < MOVES; move++) {
            double enough = flaws - costs[move] - most - 1e-6;
            if (enough <= 0)
                continue;
            move_branch(it, b, marked, move);
            double left = flaws_between(it->drawing, marked, enough);
            memcpy(it->drawing->at, before, size);
            if (left < enough) {
                most = flaws - costs[move] - left;
                best = b;
                best_move = move;
            }
        }
    }
    if (best == LODE_NONE)
        return false;
    mark_branch(it, best, marked);
    move_branch(it, best, marked, best_move);
    return true;
}

void join_blocks(sketch *drawing, block *blocks, uint32_t count)
{
    enum { MOST_MOVES = 8 };
    assembly it = {.drawing = drawing, .blocks = blocks, .block_count = count};
    uint32_t root = choose_root(&it);
    hang_from(&it, root);
    for (uint32_t i = 0; i < blocks[root].count; i++) {
        drawing->at[blocks[root].vertex[i]] = blocks[root].at[i];
        it.placed[blocks[root].vertex[i]] = true;
    }
    for (uint32_t i = 0; i < drawing->vertex_count; i++)
        place_branches(&it, it.order[i]);
    for (int moves = 0; moves < MOST_MOVES && flaws_of(drawing) > 0 && ease(&it);)
        moves++;
    turn_to_fit(drawing, blocks[root].at[1] - blocks[root].at[0], blocks[root].count == 4);
}
