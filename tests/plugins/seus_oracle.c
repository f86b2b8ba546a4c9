#include "seus_oracle.h"
#include "../support/test.h"

#include <stdlib.h>

/* The labels in order, then a set of edge labels for each ordered pair. */
typedef struct name {
    uint8_t bytes[ORACLE_VERTICES + ORACLE_VERTICES * ORACLE_VERTICES];
} name;

typedef struct naming {
    const lode_pattern *graph;
    uint32_t edges, vertices; /* sets */
    uint32_t order[ORACLE_VERTICES], place[32];
    name least;
    uint32_t images[ORACLE_VERTICES]; /* under the numberings that give `least` */
} naming;

static void weigh_order(naming *self, uint32_t count)
{
    name it = {{0}};
    uint8_t *pairs = it.bytes + ORACLE_VERTICES;
    for (uint32_t v = 0; v < count; v++)
        it.bytes[v] = (uint8_t)(1 + self->graph->labels[self->order[v]]);
    for (uint32_t left = self->edges; left; left &= left - 1) {
        lode_edge edge = self->graph->edges[__builtin_ctz(left)];
        uint32_t from = self->place[edge.from], to = self->place[edge.to];
        pairs[from * ORACLE_VERTICES + to] |= (uint8_t)(1 << edge.label);
        if (!self->graph->directed)
            pairs[to * ORACLE_VERTICES + from] |= (uint8_t)(1 << edge.label);
    }
    int order = memcmp(&it, &self->least, sizeof it);
    if (order < 0) {
        self->least = it;
        memset(self->images, 0, sizeof self->images);
    }
    for (uint32_t v = 0; v < count && order <= 0; v++)
        self->images[v] |= 1U << self->order[v];
}

static void try_orders(naming *self, uint32_t count, uint32_t unplaced)
{
    if (!unplaced)
        weigh_order(self, count);
    for (uint32_t left = unplaced; left && count < ORACLE_VERTICES; left &= left - 1) {
        uint32_t vertex = (uint32_t)__builtin_ctz(left);
        self->order[count] = vertex;
        self->place[vertex] = count;
        try_orders(self, count + 1, unplaced & ~(1U << vertex));
    }
}

static uint32_t ends_of(const lode_pattern *graph, uint32_t edges)
{
    uint32_t ends = 0;
    for (; edges; edges &= edges - 1)
        ends |= 1U << graph->edges[__builtin_ctz(edges)].from |
                1U << graph->edges[__builtin_ctz(edges)].to;
    return ends;
}

static naming name_of(const lode_pattern *graph, uint32_t edges)
{
    naming self = {.graph = graph, .edges = edges, .vertices = ends_of(graph, edges)};
    memset(&self.least, 0xff, sizeof self.least);
    try_orders(&self, 0, self.vertices);
    return self;
}

uint32_t oracle_find(const oracle *self, const lode_pattern *pattern)
{
    naming found = name_of(pattern, (1U << pattern->edge_count) - 1);
    return lode_table_find(&self->names, &found.least, sizeof found.least);
}

static uint32_t add_instance(oracle *self, const lode_pattern *graph, uint32_t edges)
{
    naming found = name_of(graph, edges);
    uint32_t id = 0, vertices = (uint32_t)__builtin_popcount(found.vertices);
    REQUIRE_OK(lode_table_add(&self->names, &found.least, sizeof found.least, &id));
    if (id == self->structures.count)
        REQUIRE_OK(LODE_PUSH(self->structures, (known_structure){0}));
    known_structure *it = &self->structures.at[id];
    it->size = vertices + (uint32_t)__builtin_popcount(edges);
    it->instances++;
    it->support = LODE_NONE;
    for (uint32_t v = 0; v < vertices; v++) {
        uint32_t images = (uint32_t)__builtin_popcount(it->images[v] |= found.images[v]);
        it->support = images < it->support ? images : it->support;
    }
    return id;
}

static bool paper_adds(const lode_pattern *graph, uint32_t edges, lode_edge added)
{
    uint32_t ends = ends_of(graph, edges);
    if (!graph->directed && !(ends >> added.from & 1))
        added = (lode_edge){added.to, added.from, added.label};
    if (!(ends >> added.from & 1) || ends >> added.to & 1)
        return ends >> added.from & 1;
    for (; edges; edges &= edges - 1) {
        lode_edge old = graph->edges[__builtin_ctz(edges)];
        if (!graph->directed && old.to == added.from)
            old = (lode_edge){old.to, old.from, old.label};
        if (old.from == added.from && old.label == added.label &&
            graph->labels[old.to] == graph->labels[added.to])
            return false;
    }
    return true;
}

static void follow_growth(oracle *self, const lode_pattern *graph, const uint32_t *ids,
                          uint32_t edges, oracle_rules rules)
{
    known_structure *it = &self->structures.at[ids[edges]];
    it->reached |= !(edges & (edges - 1));
    it->open |= !(edges & (edges - 1));
    for (uint32_t e = 0; e < graph->edge_count; e++) {
        uint32_t rest = edges & ~(1U << e);
        if (rest == edges || ids[rest] == LODE_NONE)
            continue;
        known_structure *part = &self->structures.at[ids[rest]];
        if (rules.as_in_paper && !paper_adds(graph, rest, graph->edges[e]))
            continue;
        it->reached |= part->open;
        it->open |= part->open && (rules.scm == 0 || rules.scm * it->size * it->support >=
                                                         part->size * part->support);
        part->grows |= it->support >= rules.threshold;
        part->grows_equally |= it->support == part->support;
    }
}

void oracle_make(oracle *self, const lode_pattern *graph, oracle_rules rules)
{
    REQUIRE(graph->edge_count <= ORACLE_GRAPH_EDGES);
    static uint32_t ids[1 << ORACLE_GRAPH_EDGES]; /* by set of edges, if it is connected */
    uint32_t sets = 1U << graph->edge_count;
    ids[0] = LODE_NONE;
    for (uint32_t edges = 1; edges < sets; edges++) {
        bool small = __builtin_popcount(edges) <= ORACLE_EDGES, connected = !(edges & (edges - 1));
        for (uint32_t left = small ? edges : 0; left; left &= left - 1) {
            uint32_t last = left & -left;
            connected |= ids[edges ^ last] != LODE_NONE &&
                         ends_of(graph, edges ^ last) & ends_of(graph, last);
        }
        ids[edges] = connected ? add_instance(self, graph, edges) : LODE_NONE;
    }
    for (uint32_t edges = 1; edges < sets; edges++)
        if (ids[edges] != LODE_NONE)
            follow_growth(self, graph, ids, edges, rules);
}

void oracle_free(oracle *self)
{
    lode_table_free(&self->names);
    free(self->structures.at);
}
