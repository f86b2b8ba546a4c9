/* Looking ahead from a partial embedding. Each later step gets the free nodes that its ties can
 * reach, whether or not the ways there cross. This shows a search that has gone through a narrow
 * place, and can no longer close a cycle or find room, that it need not try every way on. */
#include "image.h"

static lode_status prepare(image_outlook *outlook, size_t nodes, uint32_t size, size_t ties)
{
    LODE_TRY(LODE_RESERVE(outlook->starts, (size_t)size + 1));
    LODE_TRY(LODE_RESERVE(outlook->reached, size));
    if (outlook->stamps.count >= nodes && outlook->stamp < LODE_NONE - ties)
        return LODE_OK;
    LODE_TRY(LODE_RESERVE(outlook->stamps, nodes));
    memset(outlook->stamps.at, 0, nodes * sizeof *outlook->stamps.at);
    outlook->stamps.count = nodes;
    outlook->stamp = 0;
    return LODE_OK;
}

/* Stamps the free nodes that a tie reaches, if the step's tie before reached them too. They replace
 * the step's list. */
static lode_status follow(lode_image_counter *counter, image_tie tie, uint32_t depth, bool is_first)
{
    image_outlook *outlook = &counter->outlook;
    const image_orbit *orbit = &counter->orbits.at[counter->links.at[tie.link].to];
    size_t end = outlook->starts.at[depth];
    LODE_TRY(LODE_RESERVE(outlook->reached, end + orbit->end_node - orbit->first_node + 1));
    uint32_t *reached = outlook->reached.at;
    uint32_t *stamps = outlook->stamps.at;
    uint32_t stamp = ++outlook->stamp;
    for (size_t from = outlook->starts.at[tie.depth]; from < outlook->starts.at[tie.depth + 1];
         from++) {
        const image_row row = *image_row_at(counter, tie.link, reached[from]);
        outlook->work += row.end - row.start;
        for (uint32_t i = row.start; i < row.end; i++) {
            uint32_t node = counter->targets.at[i];
            image_node own = counter->nodes.at[node];
            bool fits = (is_first ? stamps[node] != stamp : stamps[node] == stamp - 1) &
                        (own.verdict != IMAGE_DEAD) & !counter->marks[own.vertex];
            stamps[node] = fits ? stamp : stamps[node];
            reached[end] = node;
            end += fits;
        }
    }
    outlook->starts.at[depth + 1] = end;
    return LODE_OK;
}

static bool has_room(lode_image_counter *counter, uint32_t depth)
{
    const image_outlook *outlook = &counter->outlook;
    const uint32_t *first = outlook->reached.at + depth;
    const uint32_t *end = first;
    uint32_t room = 0;
    for (; end < outlook->reached.at + outlook->starts.at[counter->size] &&
           depth + room < counter->size;
         end++) {
        uint32_t *mark = &counter->marks[counter->nodes.at[*end].vertex];
        room += !*mark;
        *mark = 1;
    }
    for (const uint32_t *node = first; node < end; node++)
        counter->marks[counter->nodes.at[*node].vertex] = 0;
    return depth + room >= counter->size;
}

bool image_is_hopeless(lode_image_counter *counter, const image_step *steps, const uint32_t *at,
                       uint32_t depth)
{
    image_outlook *outlook = &counter->outlook;
    outlook->work = 0;
    /* It only saves time, so a lack of memory is no error. */
    if (prepare(outlook, counter->nodes.count, counter->size, counter->ties.count) != LODE_OK)
        return false;
    memcpy(outlook->reached.at, at, depth * sizeof *at);
    for (uint32_t placed = 0; placed <= depth; placed++)
        outlook->starts.at[placed] = placed;
    for (uint32_t later = depth; later < counter->size; later++) {
        for (uint32_t tie = steps[later].first_tie; tie < steps[later].end_tie; tie++)
            if (follow(counter, counter->ties.at[tie], later, tie == steps[later].first_tie) !=
                LODE_OK)
                return false;
        if (outlook->starts.at[later + 1] == outlook->starts.at[later])
            return true;
    }
    return !has_room(counter, depth);
}
