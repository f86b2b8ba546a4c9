/* Branch and bound. An undecided edge that leaves the mapped part is matched with each edge that
 * could be its image, and then given up. `hope` is what the open edges could add, type by type. */
#include "common.h"

#include <stdlib.h>

lode_status common_open(common_search *self, const lode_data *data)
{
    self->data = data;
    if (data->itemsets)
        return LODE_OK;
    self->types = lode_data_edge_types(data);
    if (!self->types)
        return LODE_NO_MEMORY;
    self->image = malloc(((size_t)data->vertex_count + 1) * sizeof *self->image);
    self->decided = calloc(2 * (size_t)data->edge_count + 1, sizeof *self->decided);
    self->trail = calloc(2 * (size_t)data->edge_count + 1, sizeof *self->trail);
    self->open[0] = calloc((size_t)self->types->count + 1, sizeof(uint32_t));
    self->open[1] = calloc((size_t)self->types->count + 1, sizeof(uint32_t));
    if (!self->image || !self->decided || !self->trail || !self->open[0] || !self->open[1])
        return LODE_NO_MEMORY;
    memset(self->image, 0xff, data->vertex_count * sizeof *self->image);
    return LODE_OK;
}

void common_close(common_search *self)
{
    free(self->image);
    free(self->decided);
    free(self->trail);
    free(self->open[0]);
    free(self->open[1]);
}

static void set_open(common_search *self, int side, uint32_t arc, bool open)
{
    uint32_t type = self->types->of_arc[arc];
    uint32_t *own = &self->open[side][type], other = self->open[!side][type];
    if (open)
        self->hope += ++*own <= other;
    else
        self->hope -= (*own)-- <= other;
}

static void set_decided(common_search *self, uint32_t from, uint32_t arc, bool decided)
{
    lode_arc it = self->data->arcs[arc];
    uint32_t back =
        lode_arc_find(self->data, it.to, from, lode_kind_reverse(it.kind, self->data->directed));
    self->decided[arc] = self->decided[back] = decided;
    set_open(self, 0, arc, !decided);
}

static void decide(common_search *self, uint32_t from, uint32_t arc)
{
    set_decided(self, from, arc, true);
    self->trail[self->trail_size++] = from;
    self->trail[self->trail_size++] = arc;
}

static void undo_to(common_search *self, uint32_t size)
{
    for (; self->trail_size > size; self->trail_size -= 2)
        set_decided(self, self->trail[self->trail_size - 2], self->trail[self->trail_size - 1],
                    false);
}

/* An edge of the second graph is open until both of its ends are taken. */
static void set_open_at(common_search *self, uint32_t target, bool open)
{
    const lode_data *data = self->data;
    for (uint32_t a = data->arc_start[target]; a < data->arc_start[target + 1]; a++)
        if (self->image[data->arcs[a].to] != LODE_NONE)
            set_open(self, 1, a, open);
}

static bool is_worth_going_on(const common_search *self)
{
    return self->steps && self->best < self->ceiling && self->matched + self->hope > self->best;
}

static void extend(common_search *self);

static void try_pair(common_search *self, uint32_t vertex, uint32_t target)
{
    const lode_data *data = self->data;
    if (self->image[target] != LODE_NONE ||
        data->vertex_label[vertex] != data->vertex_label[target] || !is_worth_going_on(self))
        return;
    uint32_t trail_size = self->trail_size, matched = self->matched;
    self->steps--;
    self->image[vertex] = target;
    self->image[target] = vertex;
    set_open_at(self, target, false);
    for (uint32_t a = data->arc_start[vertex]; a < data->arc_start[vertex + 1]; a++) {
        uint32_t far = self->image[data->arcs[a].to];
        if (self->decided[a] || far == LODE_NONE)
            continue;
        decide(self, vertex, a);
        self->matched += lode_arc_find(data, target, far, data->arcs[a].kind) != LODE_NONE;
    }
    self->best = self->matched > self->best ? self->matched : self->best;
    extend(self);
    undo_to(self, trail_size);
    set_open_at(self, target, true);
    self->image[vertex] = self->image[target] = LODE_NONE;
    self->matched = matched;
}

static void extend(common_search *self)
{
    const lode_data *data = self->data;
    for (uint32_t vertex = self->first; vertex < self->end && is_worth_going_on(self); vertex++) {
        uint32_t target = self->image[vertex];
        for (uint32_t a = data->arc_start[vertex];
             target != LODE_NONE && a < data->arc_start[vertex + 1]; a++) {
            if (self->decided[a])
                continue;
            for (uint32_t b = data->arc_start[target]; b < data->arc_start[target + 1]; b++)
                if (data->arcs[b].kind == data->arcs[a].kind)
                    try_pair(self, data->arcs[a].to, data->arcs[b].to);
            decide(self, vertex, a);
        }
    }
}

static void set_graph_open(common_search *self, int side, uint32_t graph, bool open)
{
    const lode_data *data = self->data;
    for (uint32_t v = data->graph_start[graph]; v < data->graph_start[graph + 1]; v++)
        for (uint32_t a = data->arc_start[v]; a < data->arc_start[v + 1]; a++)
            if (lode_arc_leads(data, v, data->arcs[a]))
                set_open(self, side, a, open);
}

static uint32_t common_items(const lode_data *data, uint32_t one, uint32_t other)
{
    uint32_t count = 0, a = data->graph_start[one], b = data->graph_start[other];
    while (a < data->graph_start[one + 1] && b < data->graph_start[other + 1]) {
        uint32_t left = data->vertex_label[a], right = data->vertex_label[b];
        count += left == right;
        a += left <= right;
        b += right <= left;
    }
    return count;
}

common_size common_find(common_search *self, uint32_t one, uint32_t other, uint64_t steps)
{
    const lode_data *data = self->data;
    if (data->itemsets) {
        uint32_t count = common_items(data, one, other);
        return (common_size){count, count};
    }
    self->first = data->graph_start[one];
    self->end = data->graph_start[one + 1];
    self->best = 0;
    self->steps = steps;
    set_graph_open(self, 0, one, true);
    set_graph_open(self, 1, other, true);
    self->ceiling = self->hope;
    for (uint32_t vertex = self->first; vertex < self->end && is_worth_going_on(self); vertex++) {
        for (uint32_t target = data->graph_start[other]; target < data->graph_start[other + 1];
             target++)
            try_pair(self, vertex, target);
        for (uint32_t a = data->arc_start[vertex]; a < data->arc_start[vertex + 1]; a++)
            if (!self->decided[a])
                decide(self, vertex, a);
    }
    undo_to(self, 0);
    set_graph_open(self, 0, one, false);
    set_graph_open(self, 1, other, false);
    return (common_size){self->best, self->steps ? self->best : self->ceiling};
}
