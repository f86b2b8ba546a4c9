/* Counts loose mappings: from the leaves up through each tree, and then by listing the core.
 *
 * The children of a vertex u that share a label compete for the neighbours of u's image x. Let
 * w_t(z) be the ways to put a child of sort t, with all below it, on the neighbour z. If u has m_t
 * children of that sort, the ways to place them all are the coefficient of the product of X_t^m_t
 * in the product over z of (1 + sum of w_t(z) X_t), times the product of m_t!. To keep them off the
 * image of u's parent, divide that one factor out again. So a hub costs its degree, not a power. */
#include "layout.h"
#include "residue.h"

#include <stdlib.h>

enum { MOST_SORTS = 12, MOST_TERMS = 1 << MOST_SORTS, MOST_TABLE_ENTRIES = 1 << 28 };

/* The children of one vertex that share a label. A term's index has one digit for each sort. */
typedef struct rivals {
    uint32_t label, sorts, terms;
    uint32_t child[MOST_SORTS];  /* one of each sort */
    uint32_t stride[MOST_SORTS]; /* of its digit */
    size_t first_term;           /* in the counter's `digits` */
} rivals;

typedef struct branch {
    uint32_t like;     /* the last vertex whose branch is the same; it alone has the rest */
    bundle from_above; /* the parent's arcs to it */
    size_t first_rivals, rivals_end;
    bool has_back; /* whether some children have the parent's label, */
    size_t back;   /* and which rivals those are */
    uint64_t orderings;
    /* For each data vertex with the label, the product for the other rivals, and then the terms of
     * `back`. NULL for a leaf. */
    uint64_t *table;
    uint32_t width;
    uint32_t image; /* while the core is listed */
    /* Of a summed vertex: the sum for the images that its arcs last led to. */
    bool has_sum;
    uint64_t sum;
} branch;

typedef struct counter {
    const layout *shape;
    const folded *input;
    const lode_data *data;
    const lode_run *run;
    uint64_t prime, steps;
    branch *branches;
    uint32_t *last_image; /* by arc of the layout */
    LODE_ARRAY(rivals) rivals;
    LODE_ARRAY(uint16_t) digits; /* by term: the sorts whose digit is not 0 */
    uint64_t product[MOST_TERMS], quotient[MOST_TERMS];
} counter;

/* ---- Sorting the branches ---- */

static uint32_t count_children(const counter *self, uint32_t parent, uint32_t like)
{
    uint32_t count = 0;
    for (uint32_t v = parent + 1; v < self->shape->count; v++)
        count += self->shape->vertices[v].parent == parent && self->branches[v].like == like;
    return count;
}

static bool are_alike(const counter *self, uint32_t one, uint32_t other)
{
    const layout_vertex *all = self->shape->vertices, *a = &all[one], *b = &all[other];
    bundle above = self->branches[one].from_above, other_above = self->branches[other].from_above;
    if (a->label != b->label || a->arcs != b->arcs || above.count != other_above.count ||
        all[a->parent].label != all[b->parent].label)
        return false;
    for (uint32_t i = 0; i < above.count; i++)
        if (above.at[i].kind != other_above.at[i].kind)
            return false;
    for (uint32_t v = one + 1; v < self->shape->count; v++)
        if (all[v].parent == one && count_children(self, one, self->branches[v].like) !=
                                        count_children(self, other, self->branches[v].like))
            return false;
    return true;
}

static lode_status add_sort(counter *self, branch *owner, rivals *group, uint32_t like,
                            uint32_t children)
{
    if ((uint64_t)group->terms * (children + 1) > MOST_TERMS)
        return LODE_DONE;
    LODE_TRY(LODE_RESERVE(self->digits, self->digits.count + MOST_TERMS));
    uint16_t *digits = self->digits.at + group->first_term;
    for (uint32_t term = group->terms; term < group->terms * (children + 1); term++)
        digits[term] = (uint16_t)(digits[term % group->terms] | 1U << group->sorts);
    group->child[group->sorts] = like;
    group->stride[group->sorts++] = group->terms;
    group->terms *= children + 1;
    self->digits.count = group->first_term + group->terms;
    for (; children; children--)
        owner->orderings = residue_multiply(owner->orderings, children, self->prime);
    return LODE_OK;
}

static lode_status add_rivals(counter *self, uint32_t vertex, uint32_t label)
{
    branch *owner = &self->branches[vertex];
    for (size_t r = owner->first_rivals; r < self->rivals.count; r++)
        if (self->rivals.at[r].label == label)
            return LODE_OK;
    rivals group = {.label = label, .terms = 1, .first_term = self->digits.count};
    LODE_TRY(LODE_PUSH(self->digits, 0));
    for (uint32_t like = vertex + 1; like < self->shape->count; like++)
        if (self->shape->vertices[like].label == label && count_children(self, vertex, like))
            LODE_TRY(add_sort(self, owner, &group, like, count_children(self, vertex, like)));
    uint32_t parent = self->shape->vertices[vertex].parent;
    if (parent != LODE_NONE && self->shape->vertices[parent].label == label) {
        owner->has_back = true;
        owner->back = self->rivals.count;
        owner->width += group.terms;
    }
    return LODE_PUSH(self->rivals, group);
}

/* Later vertices have been sorted already. */
static lode_status sort_branch(counter *self, uint32_t vertex)
{
    const layout *shape = self->shape;
    branch *it = &self->branches[vertex];
    *it = (branch){.like = vertex, .first_rivals = self->rivals.count, .orderings = 1, .width = 1};
    if (vertex >= shape->core) {
        it->from_above = layout_bundle(shape, shape->vertices[vertex].parent, vertex);
        for (uint32_t other = vertex + 1; other < shape->count; other++)
            if (are_alike(self, vertex, other))
                it->like = other;
    }
    for (uint32_t v = vertex + 1; it->like == vertex && v < shape->count; v++)
        if (shape->vertices[v].parent == vertex)
            LODE_TRY(add_rivals(self, vertex, shape->vertices[v].label));
    it->rivals_end = self->rivals.count;
    return LODE_OK;
}

/* ---- The trees ---- */

/* `flip` is 1 if the data's arcs are seen from the other end. */
static bool covers(bundle present, uint32_t flip, bundle needed)
{
    for (uint32_t n = 0; n < needed.count; n++) {
        uint32_t p = 0;
        while (p < present.count && (present.at[p].kind ^ flip) != needed.at[n].kind)
            p++;
        if (p == present.count)
            return false;
    }
    return true;
}

/* A data vertex, the neighbour from which it was reached, and the arcs that lead from there. */
typedef struct step {
    uint32_t from, to;
    bundle arcs;
    uint32_t flip;
} step;

static uint64_t ways_below(counter *self, const branch *it, step along);

/* Sets w_t for each sort, and tells whether any is not 0. */
static bool weigh(counter *self, const rivals *group, step along, uint64_t *weights)
{
    bool any = false;
    for (uint32_t t = 0; t < group->sorts; t++) {
        const branch *child = &self->branches[group->child[t]];
        bool fits = covers(along.arcs, along.flip, child->from_above);
        weights[t] = !fits ? 0 : child->table ? ways_below(self, child, along) : 1;
        any |= weights[t] != 0;
    }
    return any;
}

/* The part of a term in (sum of w_t X_t) times `terms`. */
static uint64_t shifted(const counter *self, const rivals *group, const uint64_t *weights,
                        const uint64_t *terms, uint32_t term)
{
    uint64_t sum = 0;
    for (uint32_t sorts = self->digits.at[group->first_term + term]; sorts; sorts &= sorts - 1) {
        int t = __builtin_ctz(sorts);
        uint64_t part = residue_multiply(weights[t], terms[term - group->stride[t]], self->prime);
        sum = residue_add(sum, part, self->prime);
    }
    return sum;
}

static uint64_t ways_below(counter *self, const branch *it, step along)
{
    const uint64_t *row = it->table + (size_t)self->input->rank[along.to] * it->width;
    if (!it->has_back || !row[0])
        return row[0];
    const rivals *group = &self->rivals.at[it->back];
    uint64_t weights[MOST_SORTS] = {0};
    const uint64_t *terms = row + 1;
    step back = {along.to, along.from, along.arcs, along.flip ^ self->data->directed};
    if (weigh(self, group, back, weights)) {
        for (uint32_t term = 0; term < group->terms; term++)
            self->quotient[term] = residue_subtract(
                terms[term], shifted(self, group, weights, self->quotient, term), self->prime);
        terms = self->quotient;
    }
    return residue_multiply(row[0], terms[group->terms - 1], self->prime);
}

static void multiply_out(counter *self, const rivals *group, uint32_t vertex, uint64_t *terms)
{
    const lode_data *data = self->data;
    const lode_arc *arc = data->arcs + data->arc_start[vertex];
    const lode_arc *end = data->arcs + data->arc_start[vertex + 1];
    uint64_t weights[MOST_SORTS] = {0};
    for (uint32_t term = 0; term < group->terms; term++)
        terms[term] = term == 0;
    for (; arc < end; arc++) {
        if (data->vertex_label[arc->to] != group->label)
            continue;
        step along = {vertex, arc->to, bundle_at(arc, end), 0};
        arc += along.arcs.count - 1;
        if (weigh(self, group, along, weights))
            for (uint32_t term = group->terms; --term;)
                terms[term] = residue_add(terms[term], shifted(self, group, weights, terms, term),
                                          self->prime);
    }
}

static void fill_row(counter *self, const branch *it, uint32_t vertex, uint64_t *row)
{
    row[0] = it->orderings;
    for (size_t r = it->first_rivals; r < it->rivals_end && row[0]; r++) {
        const rivals *group = &self->rivals.at[r];
        bool is_back = it->has_back && r == it->back;
        multiply_out(self, group, vertex, is_back ? row + 1 : self->product);
        if (!is_back)
            row[0] = residue_multiply(row[0], self->product[group->terms - 1], self->prime);
    }
}

static lode_status fill_table(counter *self, uint32_t vertex)
{
    branch *it = &self->branches[vertex];
    if (it->first_rivals == it->rivals_end)
        return LODE_OK;
    const uint32_t *start = self->input->label_start + self->shape->vertices[vertex].label;
    size_t rows = start[1] - start[0];
    if (rows * (it->width - 1) > MOST_TABLE_ENTRIES)
        return LODE_DONE;
    it->table = malloc((rows + 1) * it->width * sizeof *it->table);
    if (!it->table)
        return LODE_NO_MEMORY;
    for (size_t row = 0; row < rows; row++)
        fill_row(self, it, self->input->by_label[start[0] + row], it->table + row * it->width);
    return self->run && lode_stopping(self->run) ? LODE_STOPPED : LODE_OK;
}

/* ---- The core ---- */

static uint64_t ways_at(const counter *self, uint32_t vertex, uint32_t image)
{
    const uint64_t *table = self->branches[vertex].table;
    return table ? table[self->input->rank[image]] : 1;
}

static bool fits_earlier(const counter *self, uint32_t vertex, uint32_t anchor, uint32_t image)
{
    const layout_vertex *all = self->shape->vertices;
    for (uint32_t v = 0; v < vertex && !all[vertex].summed; v++)
        if (self->branches[v].image == image && !all[v].summed)
            return false;
    const lode_arc *arc = self->shape->arcs + self->shape->vertices[vertex].first_arc;
    for (const lode_arc *end = arc + self->shape->vertices[vertex].arcs; arc < end; arc++)
        if (arc->to < vertex && arc->to != anchor &&
            lode_arc_find(self->data, image, self->branches[arc->to].image, arc->kind) == LODE_NONE)
            return false;
    return true;
}

/* The earlier neighbour whose image has the fewest arcs. */
static uint32_t choose_anchor(const counter *self, uint32_t vertex)
{
    const lode_arc *arc = self->shape->arcs + self->shape->vertices[vertex].first_arc;
    uint32_t anchor = arc->to;
    for (const lode_arc *end = arc + self->shape->vertices[vertex].arcs; arc < end; arc++)
        if (arc->to < vertex && lode_vertex_degree(self->data, self->branches[arc->to].image) <
                                    lode_vertex_degree(self->data, self->branches[anchor].image))
            anchor = arc->to;
    return anchor;
}

static lode_status list_core(counter *self, uint32_t vertex, uint64_t *sum);

/* Sums over the images of `vertex`, and unless it is summed alone, over the rest of the core. */
static lode_status try_images(counter *self, uint32_t vertex, uint64_t *sum)
{
    *sum = 0;
    const lode_data *data = self->data;
    uint32_t anchor = choose_anchor(self, vertex), from = self->branches[anchor].image;
    if (self->steps <= lode_vertex_degree(data, from))
        return LODE_DONE;
    if (self->run && lode_stopping(self->run))
        return LODE_STOPPED;
    self->steps -= lode_vertex_degree(data, from);
    bundle needed = layout_bundle(self->shape, anchor, vertex);
    const lode_arc *arc = data->arcs + data->arc_start[from];
    for (const lode_arc *end = data->arcs + data->arc_start[from + 1]; arc < end; arc++) {
        if (data->vertex_label[arc->to] != self->shape->vertices[vertex].label)
            continue;
        bundle present = bundle_at(arc, end);
        arc += present.count - 1;
        uint64_t ways = covers(present, 0, needed) ? ways_at(self, vertex, arc->to) : 0, rest = 1;
        if (!ways || !fits_earlier(self, vertex, anchor, arc->to))
            continue;
        self->branches[vertex].image = arc->to;
        if (!self->shape->vertices[vertex].summed)
            LODE_TRY(list_core(self, vertex + 1, &rest));
        *sum = residue_add(*sum, residue_multiply(ways, rest, self->prime), self->prime);
    }
    return LODE_OK;
}

/* Sums over the ways to place the core from `vertex` on. */
static lode_status list_core(counter *self, uint32_t vertex, uint64_t *sum)
{
    *sum = vertex == self->shape->core;
    if (*sum)
        return LODE_OK;
    const layout_vertex *own = &self->shape->vertices[vertex];
    if (!own->summed)
        return try_images(self, vertex, sum);
    branch *it = &self->branches[vertex];
    for (uint32_t a = own->first_arc; a < own->first_arc + own->arcs; a++) {
        uint32_t image = self->branches[self->shape->arcs[a].to].image;
        it->has_sum &= self->last_image[a] == image;
        self->last_image[a] = image;
    }
    if (!it->has_sum)
        LODE_TRY(try_images(self, vertex, &it->sum));
    it->has_sum = true;
    if (it->sum)
        LODE_TRY(list_core(self, vertex + 1, sum));
    *sum = residue_multiply(*sum, it->sum, self->prime);
    return LODE_OK;
}

static lode_status count_all(counter *self, uint64_t *count)
{
    for (uint32_t v = self->shape->count; v--;) {
        LODE_TRY(sort_branch(self, v));
        LODE_TRY(fill_table(self, v));
    }
    const folded *input = self->input;
    const uint32_t *start = input->label_start + self->shape->vertices[0].label;
    *count = 0;
    for (uint32_t i = start[0]; i < start[1]; i++) {
        uint32_t image = self->branches[0].image = input->by_label[i];
        uint64_t ways = ways_at(self, 0, image), rest = 0;
        if (!ways)
            continue;
        LODE_TRY(list_core(self, 1, &rest));
        ways = residue_multiply(ways, input->copies ? input->copies[image] : 1, self->prime);
        *count = residue_add(*count, residue_multiply(ways, rest, self->prime), self->prime);
    }
    return LODE_OK;
}

lode_status count_loose(const layout *shape, const folded *input, const lode_run *run,
                        uint64_t prime, uint64_t steps, uint64_t *count)
{
    counter *self = calloc(1, sizeof *self);
    branch *branches = calloc((size_t)shape->count + 1, sizeof *branches);
    uint32_t *last_image = calloc((size_t)shape->arc_count + 1, sizeof *last_image);
    lode_status status = LODE_NO_MEMORY;
    if (self && branches && last_image) {
        self->last_image = last_image;
        self->shape = shape;
        self->input = input;
        self->data = input->data;
        self->run = run;
        self->prime = prime;
        self->steps = steps;
        self->branches = branches;
        status = count_all(self, count);
        for (uint32_t v = 0; v < shape->count; v++)
            free(branches[v].table);
        free(self->rivals.at);
        free(self->digits.at);
    }
    free(last_image);
    free(branches);
    free(self);
    return status;
}
