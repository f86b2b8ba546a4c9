/* The candidates and the arcs between them. A node dies when a row has too few live nodes. */
#include "image.h"

static uint32_t set_size(const lode_image_counter *counter, const image_orbit *orbit)
{
    uint32_t size = 0;
    for (size_t i = 0, words = image_set_words(counter, orbit->vertex); i < words; i++)
        size += (uint32_t)__builtin_popcountll(counter->sets.at[orbit->set + i]);
    return size;
}

static void lower_bound_to(lode_image_counter *counter, uint32_t alive)
{
    counter->bound = alive < counter->bound ? alive : counter->bound;
}

/* Makes a node of each candidate with arcs enough, and drops the others from the set. */
static void add_nodes(lode_image_counter *counter, uint32_t index)
{
    image_orbit *orbit = &counter->orbits.at[index];
    const uint32_t *vertices =
        counter->by_label + counter->label_start[counter->labels.at[orbit->vertex]];
    adjacency shape = image_shape(counter);
    uint32_t degree = degree_of(&shape, orbit->vertex);
    uint64_t *set = counter->sets.at + orbit->set;
    image_node *nodes = counter->nodes.at;
    uint32_t end = orbit->first_node = (uint32_t)counter->nodes.count;
    for (size_t i = 0, words = image_set_words(counter, orbit->vertex); i < words; i++) {
        uint64_t kept = 0;
        for (uint64_t left = set[i]; left; left &= left - 1) {
            int bit = __builtin_ctzll(left);
            uint32_t vertex = vertices[64 * i + (size_t)bit];
            bool fits = lode_vertex_degree(counter->data, vertex) >= degree;
            nodes[end] = (image_node){vertex, IMAGE_OPEN, index & 0x3fffffff};
            end += fits;
            kept |= (uint64_t)fits << bit;
        }
        set[i] = kept;
    }
    counter->nodes.count = orbit->end_node = end;
    orbit->alive = counter->weights ? 0 : end - orbit->first_node;
    for (uint32_t node = orbit->first_node; counter->weights && node < end; node++)
        orbit->alive += image_weight(counter, node);
    lower_bound_to(counter, orbit->alive);
}

static void doom(lode_image_counter *counter, uint32_t node)
{
    image_node *doomed = &counter->nodes.at[node];
    doomed->verdict = IMAGE_DEAD;
    lower_bound_to(counter, counter->orbits.at[doomed->orbit].alive -= image_weight(counter, node));
    counter->dying.at[counter->dying.count++] = node;
}

static void spread_deaths(lode_image_counter *counter, uint32_t needed)
{
    const uint32_t *targets = counter->targets.at;
    while (counter->dying.count && counter->bound >= needed) {
        uint32_t node = counter->dying.at[--counter->dying.count];
        const image_orbit *orbit = &counter->orbits.at[counter->nodes.at[node].orbit];
        for (uint32_t link = orbit->first_link; link < orbit->end_link; link++) {
            const image_link back = counter->links.at[counter->links.at[link].reverse];
            const image_row row = *image_row_at(counter, link, node);
            for (uint32_t i = row.start; i < row.end; i++)
                if ((--counter->rows.at[back.rows + targets[i]].alive < back.need) &
                    (counter->nodes.at[targets[i]].verdict == IMAGE_OPEN))
                    doom(counter, targets[i]);
        }
    }
}

void image_kill(lode_image_counter *counter, uint32_t node, uint32_t needed)
{
    doom(counter, node);
    spread_deaths(counter, needed);
}

/* `marks` holds one more than the node at each live candidate of the link's far orbit. */
static lode_status add_rows(lode_image_counter *counter, image_link *link)
{
    const image_orbit *orbit = &counter->orbits.at[link->from];
    const lode_data *data = counter->data;
    const uint32_t *marks = counter->marks;
    uint32_t kind = link->kind;
    link->rows = counter->rows.count - orbit->first_node;
    counter->rows.count += orbit->end_node - orbit->first_node;
    LODE_TRY(LODE_RESERVE(counter->rows, counter->rows.count));
    for (uint32_t node = orbit->first_node; node < orbit->end_node; node++) {
        image_node own = counter->nodes.at[node];
        const lode_arc *arc = data->arcs + data->arc_start[own.vertex];
        size_t degree = own.verdict == IMAGE_DEAD ? 0 : lode_vertex_degree(data, own.vertex);
        size_t start = counter->targets.count;
        LODE_TRY(start + degree < LODE_NONE ? LODE_RESERVE(counter->targets, start + degree + 1)
                                            : LODE_NO_MEMORY);
        uint32_t *targets = counter->targets.at;
        size_t end = start;
        for (size_t a = 0; a < degree; a++) {
            uint32_t mark = marks[arc[a].to];
            targets[end] = mark - 1;
            end += (mark != 0) & (arc[a].kind == kind);
        }
        counter->targets.count = end;
        counter->rows.at[link->rows + node] =
            (image_row){(uint32_t)start, (uint32_t)end, (uint32_t)(end - start)};
    }
    return LODE_OK;
}

/* The rows of the opposite link, by turning these round. */
static lode_status add_reverse_rows(lode_image_counter *counter, const image_link *link)
{
    image_link *back = &counter->links.at[link->reverse];
    const image_orbit *near = &counter->orbits.at[link->from];
    const image_orbit *far = &counter->orbits.at[link->to];
    size_t count = far->end_node - far->first_node;
    uint32_t first = counter->rows.at[link->rows + near->first_node].start;
    uint32_t last = (uint32_t)counter->targets.count;
    size_t total = 2 * (size_t)last - first;
    LODE_TRY(total < LODE_NONE ? LODE_RESERVE(counter->targets, total) : LODE_NO_MEMORY);
    LODE_TRY(LODE_RESERVE(counter->rows, counter->rows.count + count));
    image_row *rows = memset(counter->rows.at + counter->rows.count, 0, count * sizeof *rows);
    back->rows = counter->rows.count - far->first_node;
    counter->rows.count += count;
    counter->targets.count = total;
    uint32_t *targets = counter->targets.at;
    uint32_t base = far->first_node;
    for (uint32_t i = first; i < last; i++)
        rows[targets[i] - base].alive++;
    for (size_t i = 0; i < count; i++) {
        rows[i].start = rows[i].end = last;
        last += rows[i].alive;
    }
    for (uint32_t node = near->first_node; node < near->end_node; node++) {
        const image_row row = counter->rows.at[link->rows + node];
        for (uint32_t i = row.start; i < row.end; i++)
            targets[rows[targets[i] - base].end++] = node;
    }
    return LODE_OK;
}

static void doom_short_rows(lode_image_counter *counter, const image_link *link)
{
    const image_orbit *orbit = &counter->orbits.at[link->from];
    for (uint32_t node = orbit->first_node; node < orbit->end_node; node++)
        if ((counter->rows.at[link->rows + node].alive < link->need) &
            (counter->nodes.at[node].verdict == IMAGE_OPEN))
            doom(counter, node);
}

/* Makes a link's rows and its opposite's. They leave out the same dead nodes, so the counts of
 * live ones stay right when those deaths are spread. */
static lode_status connect(lode_image_counter *counter, image_link *link)
{
    const image_orbit *far = &counter->orbits.at[link->to];
    const image_node *nodes = counter->nodes.at;
    for (uint32_t node = far->first_node; node < far->end_node; node++)
        counter->marks[nodes[node].vertex] = nodes[node].verdict == IMAGE_DEAD ? 0 : node + 1;
    lode_status status = add_rows(counter, link);
    for (uint32_t node = far->first_node; node < far->end_node; node++)
        counter->marks[nodes[node].vertex] = 0;
    LODE_TRY(status);
    image_link *back = &counter->links.at[link->reverse];
    if (back != link) {
        LODE_TRY(add_reverse_rows(counter, link));
        doom_short_rows(counter, back);
    }
    doom_short_rows(counter, link);
    return image_stopping(counter) ? LODE_STOPPED : LODE_OK;
}

/* Of two opposite links, the one that starts from fewer candidates reads the input. */
static bool leads(const lode_image_counter *counter, uint32_t index)
{
    const image_link *link = &counter->links.at[index];
    const image_orbit *near = &counter->orbits.at[link->from];
    const image_orbit *far = &counter->orbits.at[link->to];
    uint32_t near_count = near->end_node - near->first_node;
    uint32_t far_count = far->end_node - far->first_node;
    return near_count != far_count ? near_count < far_count : index <= link->reverse;
}

lode_status image_connect(lode_image_counter *counter, uint32_t needed)
{
    for (uint32_t i = 0; i < counter->links.count && counter->bound >= needed; i++)
        if (leads(counter, i))
            LODE_TRY(connect(counter, &counter->links.at[i]));
    spread_deaths(counter, needed);
    return LODE_OK;
}

lode_status image_build(lode_image_counter *counter, uint32_t needed)
{
    size_t total = 1;
    counter->bound = LODE_NONE;
    for (size_t i = 0; i < counter->orbits.count; i++) {
        uint32_t size = set_size(counter, &counter->orbits.at[i]);
        if (!counter->weights)
            lower_bound_to(counter, size);
        total += size;
    }
    if (counter->bound < needed)
        return LODE_OK;
    LODE_TRY(total < LODE_NONE ? LODE_RESERVE(counter->nodes, total) : LODE_NO_MEMORY);
    LODE_TRY(LODE_RESERVE(counter->dying, total));
    for (uint32_t i = 0; i < counter->orbits.count; i++)
        add_nodes(counter, i);
    return image_connect(counter, needed);
}

void image_tidy_rows(lode_image_counter *counter)
{
    uint32_t *targets = counter->targets.at;
    for (size_t r = 0; r < counter->rows.count; r++) {
        image_row *row = &counter->rows.at[r];
        if (row->alive == row->end - row->start)
            continue;
        uint32_t end = row->start;
        for (uint32_t i = row->start; i < row->end; i++) {
            targets[end] = targets[i];
            end += counter->nodes.at[targets[i]].verdict != IMAGE_DEAD;
        }
        row->end = end;
    }
}

void image_tidy_sets(lode_image_counter *counter)
{
    const image_node *node = counter->nodes.at;
    for (size_t o = 0; o < counter->orbits.count && counter->nodes.count; o++) {
        uint64_t *set = counter->sets.at + counter->orbits.at[o].set;
        for (size_t i = 0, words = image_set_words(counter, counter->orbits.at[o].vertex);
             i < words; i++) {
            uint64_t dead = 0;
            for (uint64_t left = set[i]; left; left &= left - 1)
                dead |= left & -left & -(uint64_t)(node++->verdict == IMAGE_DEAD);
            set[i] &= ~dead;
        }
    }
}
