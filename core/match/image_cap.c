/* How high the support in a world is likely to go. A node can be an image only in a world that
 * gives it arcs enough, and the number of such nodes in an orbit keeps close to its mean. */
#include "image.h"

#include <math.h>

/* Links that lead by one kind of arc to one label compete for the same edges. */
static bool compete(const lode_image_counter *counter, uint32_t one, uint32_t other)
{
    const image_link *links = counter->links.at;
    const image_orbit *orbits = counter->orbits.at;
    return links[one].kind == links[other].kind &&
           counter->labels.at[orbits[links[one].to].vertex] ==
               counter->labels.at[orbits[links[other].to].vertex];
}

/* The arcs that a link and its competitors need together; 0 unless it is the first of them. */
static uint32_t joint_need(const lode_image_counter *counter, uint32_t link)
{
    const image_orbit *orbit = &counter->orbits.at[counter->links.at[link].from];
    uint32_t need = 0;
    for (uint32_t other = orbit->first_link; other < orbit->end_link; other++) {
        if (!compete(counter, link, other))
            continue;
        if (other < link)
            return 0;
        need += counter->links.at[other].need;
    }
    return need;
}

static void mark_targets(lode_image_counter *counter, uint32_t first, uint32_t node)
{
    const image_orbit *orbit = &counter->orbits.at[counter->links.at[first].from];
    for (uint32_t link = first; link < orbit->end_link; link++) {
        const image_row *row = image_row_at(counter, link, node);
        for (uint32_t i = compete(counter, first, link) ? row->start : row->end; i < row->end;
             i++) {
            image_node target = counter->nodes.at[counter->targets.at[i]];
            counter->marks[target.vertex] |= target.verdict != IMAGE_DEAD;
        }
    }
}

/* That `need` of the vertex's arcs of this kind to marked vertices are there. Clears the marks.
 * Asking for fewer than are needed only raises the chance. */
static double chance_of_arcs(lode_image_counter *counter, uint32_t vertex, uint32_t kind,
                             uint32_t need)
{
    enum { MOST = 8 };
    const lode_data *data = counter->data;
    double at_least[MOST + 1] = {1};
    need = need < MOST ? need : MOST;
    for (uint32_t a = data->arc_start[vertex]; a < data->arc_start[vertex + 1]; a++) {
        if (!counter->marks[data->arcs[a].to] || data->arcs[a].kind != kind)
            continue;
        counter->marks[data->arcs[a].to] = 0;
        double chance = data->probability ? data->probability[a] : 1;
        for (uint32_t k = need; k; k--)
            at_least[k] += chance * (at_least[k - 1] - at_least[k]);
    }
    return at_least[need];
}

/* How many of the orbit's nodes have arcs enough, on average: judged by one live node in `every`.
 */
static double mean_nodes(lode_image_counter *counter, const image_orbit *orbit, uint32_t every)
{
    uint32_t *needs = counter->scratch.at;
    for (uint32_t link = orbit->first_link; link < orbit->end_link; link++)
        needs[link - orbit->first_link] = joint_need(counter, link);
    double mean = 0;
    for (uint32_t node = orbit->first_node, skip = 0; node < orbit->end_node; node++) {
        if (counter->nodes.at[node].verdict == IMAGE_DEAD || skip--)
            continue;
        skip = every - 1;
        double chance = every;
        for (uint32_t link = orbit->first_link; link < orbit->end_link && chance > 0; link++) {
            if (!needs[link - orbit->first_link])
                continue;
            mark_targets(counter, link, node);
            chance *= chance_of_arcs(counter, counter->nodes.at[node].vertex,
                                     counter->links.at[link].kind, needs[link - orbit->first_link]);
        }
        mean += chance;
    }
    return mean;
}

/* An edge bears on two of the nodes at most. So for their number x and any t > 0, the mean of
 * exp(t x) is at most (1 + p (exp(2 t) - 1)) ^ (nodes / 2), where p is mean / nodes (Finner's
 * inequality). And x passes c by no more than exp(t (x - c) - 1) / t. */
static double cap_of(double nodes, double mean, double loss)
{
    enum { TRIALS = 32 };
    double cap = nodes;
    double t = 4;
    for (int trial = 0; trial < TRIALS; trial++) {
        double log_moment = nodes / 2 * log1p(mean / nodes * expm1(2 * t));
        cap = fmin(cap, (log_moment - 1 - log(t * loss)) / t);
        t *= 0.75;
    }
    return cap;
}

/* Any orbit gives a cap, so a glance at each is enough to choose one. */
uint32_t lode_image_cap(lode_image_counter *counter, double loss)
{
    enum { GLANCE = 64 };
    if (!counter->bound)
        return 0;
    const image_orbit *best = counter->orbits.at;
    double least = INFINITY;
    for (size_t o = 0; o < counter->orbits.count; o++) {
        const image_orbit *orbit = &counter->orbits.at[o];
        double mean = mean_nodes(counter, orbit, 1 + orbit->alive / GLANCE);
        best = mean < least ? orbit : best;
        least = fmin(least, mean);
    }
    double cap = cap_of(best->alive, mean_nodes(counter, best, 1), loss);
    return (uint32_t)ceil(fmax(fmin(cap, counter->bound), 0));
}
