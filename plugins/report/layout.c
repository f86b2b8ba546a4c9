/* Chooses how a pattern is drawn, and makes every call to igraph. */
#include "layout.h"

#include <igraph.h>
#include <math.h>
#include <stdlib.h>

/* An exact drawing is kept unless springs give one with so many fewer flaws. */
#define SPRINGS_HANDICAP 0.75

static lode_status status_of(igraph_error_t error)
{
    if (error == IGRAPH_SUCCESS)
        return LODE_OK;
    return error == IGRAPH_ENOMEM ? LODE_NO_MEMORY : LODE_FAILED;
}

static void add_edge(sketch *drawing, uint32_t from, uint32_t to)
{
    drawing->edges[drawing->edge_count].from = from;
    drawing->edges[drawing->edge_count++].to = to;
}

static lode_status make_graph(const sketch *drawing, bool directed, igraph_t *graph)
{
    igraph_integer_t ends[2 * (MOST_EDGES + MOST_VERTICES)];
    for (size_t e = 0; e < drawing->edge_count; e++) {
        ends[2 * e] = drawing->edges[e].from;
        ends[2 * e + 1] = drawing->edges[e].to;
    }
    igraph_vector_int_t view = {0};
    igraph_vector_int_view(&view, ends, 2 * (igraph_integer_t)drawing->edge_count);
    return status_of(igraph_create(graph, &view, drawing->vertex_count, directed));
}

/* ---- igraph's own layouts ---- */

typedef enum method { LAYERS, SPRINGS, SPRINGS_FROM_HERE } method;

static igraph_error_t call_layout(const igraph_t *graph, method how, igraph_matrix_t *places)
{
    igraph_integer_t count = igraph_vcount(graph);
    if (how == LAYERS)
        return igraph_layout_reingold_tilford(graph, places, IGRAPH_OUT, NULL, NULL);
    return igraph_layout_kamada_kawai(graph, places, how == SPRINGS_FROM_HERE, 30 * count, 1e-8,
                                      (double)count, NULL, NULL, NULL, NULL, NULL);
}

static lode_status lay_out(sketch *drawing, method how)
{
    igraph_t graph;
    igraph_matrix_t places;
    LODE_TRY(make_graph(drawing, how == LAYERS, &graph));
    igraph_error_t error = igraph_matrix_init(&places, drawing->vertex_count, 2);
    if (!error) {
        /* Springs cannot part two vertices on one spot. */
        for (uint32_t v = 0; v < drawing->vertex_count; v++) {
            MATRIX(places, v, 0) = creal(drawing->at[v] + 0.05 * heading(v));
            MATRIX(places, v, 1) = cimag(drawing->at[v] + 0.05 * heading(v));
        }
        error = call_layout(&graph, how, &places);
        for (uint32_t v = 0; !error && v < drawing->vertex_count; v++)
            drawing->at[v] = MATRIX(places, v, 0) + MATRIX(places, v, 1) * (point)I;
        igraph_matrix_destroy(&places);
    }
    igraph_destroy(&graph);
    return status_of(error);
}

static point edge_vector(const sketch *drawing, uint32_t e)
{
    return drawing->at[drawing->edges[e].to] - drawing->at[drawing->edges[e].from];
}

static lode_status use_springs(sketch *drawing, method how)
{
    LODE_TRY(lay_out(drawing, how));
    double length = 0;
    for (uint32_t e = 0; e < drawing->edge_count; e++)
        length += cabs(edge_vector(drawing, e)) / drawing->edge_count;
    for (uint32_t v = 0; v < drawing->vertex_count; v++)
        drawing->at[v] = length > 0 ? drawing->at[v] * 1.15 / length : heading(v) * v;
    turn_to_fit(drawing, edge_vector(drawing, 0), false);
    return LODE_OK;
}

static lode_status try_springs(sketch *drawing)
{
    point best[MOST_ATOMS];
    size_t size = drawing->vertex_count * sizeof *best;
    double least = flaws_of(drawing) - SPRINGS_HANDICAP;
    for (method how = SPRINGS_FROM_HERE; how >= SPRINGS && least > 0; how--) {
        memcpy(best, drawing->at, size);
        LODE_TRY(use_springs(drawing, how));
        double flaws = flaws_of(drawing);
        if (flaws < least)
            least = flaws;
        else
            memcpy(drawing->at, best, size);
    }
    return LODE_OK;
}

/* ---- Rings and chains ---- */

/* Both are lists of edges. */
typedef struct structure {
    igraph_vector_int_list_t blocks, rings;
    block parts[MOST_ATOMS];
    ring basis[MOST_ATOMS + 1];
    sketch system;
} structure;

static void trace_ring(const sketch *drawing, const igraph_vector_int_t *edges,
                       const uint32_t *local, ring *out)
{
    uint32_t at = drawing->edges[VECTOR(*edges)[0]].from;
    igraph_integer_t second = VECTOR(*edges)[1];
    if (at == drawing->edges[second].from || at == drawing->edges[second].to)
        at = drawing->edges[VECTOR(*edges)[0]].to;
    for (out->count = 0; out->count < igraph_vector_int_size(edges); out->count++) {
        igraph_integer_t e = VECTOR(*edges)[out->count];
        out->vertex[out->count] = local[at];
        at ^= drawing->edges[e].from ^ drawing->edges[e].to;
    }
}

static uint32_t enter(block *part, uint32_t *local, uint32_t vertex)
{
    if (local[vertex] == LODE_NONE)
        part->vertex[local[vertex] = part->count++] = vertex;
    return local[vertex];
}

static lode_status draw_block(const sketch *drawing, structure *it,
                              const igraph_vector_int_t *edges, block *part)
{
    uint32_t local[MOST_ATOMS];
    sketch *system = &it->system;
    memset(local, 0xff, sizeof local);
    part->count = system->edge_count = 0;
    for (igraph_integer_t i = 0; i < igraph_vector_int_size(edges); i++) {
        uint32_t from = enter(part, local, drawing->edges[VECTOR(*edges)[i]].from);
        add_edge(system, from, enter(part, local, drawing->edges[VECTOR(*edges)[i]].to));
    }
    system->vertex_count = part->count;
    for (uint32_t v = 0; v < part->count; v++)
        system->at[v] = v;
    uint32_t rings = 0;
    for (igraph_integer_t r = 0; part->count > 2 && r < igraph_vector_int_list_size(&it->rings);
         r++) {
        const igraph_vector_int_t *cycle = igraph_vector_int_list_get_ptr(&it->rings, r);
        if (igraph_vector_int_contains(edges, VECTOR(*cycle)[0]))
            trace_ring(drawing, cycle, local, &it->basis[rings++]);
    }
    if (rings) {
        fuse_rings(system, it->basis, rings);
        LODE_TRY(try_springs(system));
    }
    memcpy(part->at, system->at, part->count * sizeof *part->at);
    return LODE_OK;
}

static lode_status draw_structure(sketch *drawing, structure *it)
{
    igraph_t graph;
    igraph_integer_t count = 0;
    LODE_TRY(make_graph(drawing, false, &graph));
    igraph_error_t error =
        igraph_biconnected_components(&graph, &count, NULL, &it->blocks, NULL, NULL);
    if (!error && drawing->edge_count >= drawing->vertex_count)
        error = igraph_minimum_cycle_basis(&graph, &it->rings, -1, true, true, NULL);
    igraph_destroy(&graph);
    LODE_TRY(status_of(error));
    for (igraph_integer_t b = 0; b < count; b++)
        LODE_TRY(
            draw_block(drawing, it, igraph_vector_int_list_get_ptr(&it->blocks, b), &it->parts[b]));
    join_blocks(drawing, it->parts, (uint32_t)count);
    return count > 1 ? try_springs(drawing) : LODE_OK;
}

static lode_status draw_exactly(sketch *drawing)
{
    structure *it = malloc(sizeof *it);
    lode_status status = LODE_NO_MEMORY;
    if (it && !igraph_vector_int_list_init(&it->blocks, 0)) {
        if (!igraph_vector_int_list_init(&it->rings, 0)) {
            status = draw_structure(drawing, it);
            igraph_vector_int_list_destroy(&it->rings);
        }
        igraph_vector_int_list_destroy(&it->blocks);
    }
    free(it);
    return status;
}

/* ---- The choice ---- */

/* Each pair of neighbours once, and an unseen edge to each part that would float free. */
static void take_edges(const lode_pattern *pattern, sketch *drawing)
{
    uint32_t part[MOST_VERTICES];
    drawing->vertex_count = pattern->vertex_count;
    drawing->edge_count = 0;
    for (uint32_t v = 0; v < pattern->vertex_count; v++) {
        drawing->at[v] = 0;
        part[v] = v;
    }
    for (uint32_t e = 0; e < pattern->edge_count; e++) {
        lode_edge edge = pattern->edges[e];
        bool known = false;
        for (uint32_t i = 0; i < drawing->edge_count && !known; i++)
            known = (drawing->edges[i].from == edge.from && drawing->edges[i].to == edge.to) ||
                    (drawing->edges[i].from == edge.to && drawing->edges[i].to == edge.from);
        if (!known)
            add_edge(drawing, edge.from, edge.to);
        uint32_t low = part[edge.from] < part[edge.to] ? part[edge.from] : part[edge.to];
        uint32_t high = part[edge.from] ^ part[edge.to] ^ low;
        for (uint32_t v = 0; v < pattern->vertex_count; v++)
            part[v] = part[v] == high ? low : part[v];
    }
    for (uint32_t v = 1; v < pattern->vertex_count; v++)
        if (part[v] == v)
            add_edge(drawing, v - 1, v);
}

static bool is_rooted_tree(const sketch *drawing)
{
    bool has_parent[MOST_VERTICES] = {false};
    for (uint32_t e = 0; e < drawing->edge_count; e++) {
        if (has_parent[drawing->edges[e].to])
            return false;
        has_parent[drawing->edges[e].to] = true;
    }
    return drawing->edge_count + 1 == drawing->vertex_count;
}

static lode_status draw(const lode_pattern *pattern, sketch *drawing)
{
    take_edges(pattern, drawing);
    drawing->layered = pattern->directed && is_rooted_tree(drawing);
    if (drawing->vertex_count < 2)
        return LODE_OK;
    if (drawing->layered)
        return lay_out(drawing, LAYERS);
    if (drawing->vertex_count > MOST_ATOMS || drawing->edge_count > 2 * drawing->vertex_count)
        return use_springs(drawing, SPRINGS);
    return draw_exactly(drawing);
}

lode_status layout_pattern(const lode_pattern *pattern, sketch *drawing)
{
    /* Its own handlers print and abort. */
    igraph_error_handler_t *on_error = igraph_set_error_handler(igraph_error_handler_ignore);
    igraph_warning_handler_t *on_warning =
        igraph_set_warning_handler(igraph_warning_handler_ignore);
    lode_status status = status_of(igraph_rng_seed(igraph_rng_default(), 1));
    if (status == LODE_OK)
        status = draw(pattern, drawing);
    igraph_set_warning_handler(on_warning);
    igraph_set_error_handler(on_error);
    return status;
}
