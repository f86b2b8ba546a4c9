/* A ring system grows from one regular polygon. What each further ring adds is an arc of equal
 * steps between two placed vertices, so a ring that shares one side is regular too. */
#include "layout.h"

#include <math.h>

static uint32_t count_placed(const ring *it, const bool *placed)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < it->count; i++)
        count += placed[it->vertex[i]];
    return count;
}

/* The ring that shares the most vertices, with a liking for hexagons. */
static const ring *central_ring(const ring *rings, uint32_t count)
{
    uint32_t uses[MOST_ATOMS] = {0};
    for (uint32_t r = 0; r < count; r++)
        for (uint32_t i = 0; i < rings[r].count; i++)
            uses[rings[r].vertex[i]]++;
    const ring *best = rings;
    uint32_t most = 0;
    for (const ring *it = rings; it < rings + count; it++) {
        uint32_t worth = it->count == 6;
        for (uint32_t i = 0; i < it->count; i++)
            worth += 2 * (uses[it->vertex[i]] - 1);
        best = worth > most ? it : best;
        most = worth > most ? worth : most;
    }
    return best;
}

/* Half the turn at each vertex of an arc of unit steps over this chord; 0 if they cannot reach. */
static double half_turn(uint32_t steps, double chord)
{
    double low = 0;
    double high = M_PI / steps;
    for (int round = 0; round < 30; round++) {
        double middle = (low + high) / 2;
        *(sin(steps * middle) > chord * sin(middle) ? &low : &high) = middle;
    }
    return low;
}

/* Gives how crowded the arc is. */
static double lay_arc(sketch *system, const bool *placed, const uint32_t *path, uint32_t steps,
                      double turn)
{
    point at = system->at[path[0]];
    point chord = system->at[path[steps]] - at;
    double length = fmax(1, cabs(chord) / steps);
    double sum = 0;
    for (uint32_t i = 1; i < steps; i++) {
        at += length * heading(carg(chord) + turn * (steps + 1.0 - 2 * i));
        system->at[path[i]] = at;
        sum += crowding(system, placed, at);
    }
    return sum;
}

static void add_arcs(sketch *system, bool *placed, const ring *it)
{
    for (uint32_t start = 0; start < it->count; start++) {
        uint32_t path[MOST_ATOMS + 1] = {it->vertex[start]};
        uint32_t steps = 0;
        if (!placed[path[0]])
            continue;
        do {
            steps++;
            path[steps] = it->vertex[(start + steps) % it->count];
        } while (!placed[path[steps]]);
        if (steps == 1)
            continue;
        double turn = half_turn(steps, cabs(system->at[path[steps]] - system->at[path[0]]));
        double on_the_left = lay_arc(system, placed, path, steps, turn);
        if (lay_arc(system, placed, path, steps, -turn) > on_the_left - 1e-9)
            lay_arc(system, placed, path, steps, turn);
        for (uint32_t i = 1; i < steps; i++)
            placed[path[i]] = true;
    }
}

void fuse_rings(sketch *system, const ring *rings, uint32_t count)
{
    bool placed[MOST_ATOMS] = {false};
    const ring *next = central_ring(rings, count);
    for (uint32_t i = 0; i < next->count; i++) {
        system->at[next->vertex[i]] =
            heading(2 * M_PI * i / next->count) / (2 * sin(M_PI / next->count));
        placed[next->vertex[i]] = true;
    }
    while (next) {
        add_arcs(system, placed, next);
        uint32_t most = 0;
        next = NULL;
        for (const ring *it = rings; it < rings + count; it++) {
            uint32_t known = count_placed(it, placed);
            if (known < it->count && known > most) {
                most = known;
                next = it;
            }
        }
    }
}
