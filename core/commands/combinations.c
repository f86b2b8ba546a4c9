/* Which parts go with which spaces, by the rule that plans a run: every need must be offered. */
#include "../engine/run.h"
#include "../engine/traits.h"
#include "commands.h"

/* What some input, with some settings, offers to any combination. */
#define AT_HAND                                                                         \
    (LODE_BY_GRAPHS | LODE_ONE_GRAPH | LODE_CLASSES | LODE_HAS_K | LODE_HAS_THRESHOLD | \
     LODE_ENDS | LODE_SUPPORT | LODE_GRAPH_LIST)

/* What the part would still lack on this space, if the other two parts were well chosen. */
static lode_traits lack(lode_run *run, const lode_component *space, const lode_component *part)
{
    lode_traits offered = AT_HAND | traits_offered(space) | traits_offered(part);
    offered |= space->needs & LODE_ITEMSETS ? LODE_ITEMSETS : LODE_GRAPHS;
    if (!(space->needs & (LODE_ITEMSETS | LODE_GRAPHS)))
        offered |= LODE_ITEMSETS;
    const lode_component *other = NULL;
    for (lode_kind kind = LODE_SCORE; kind <= LODE_QUEUE; kind++)
        for (size_t i = 0; kind != part->kind && (other = lode_component_at(run, kind, i)); i++)
            offered |= traits_offered(other);
    return (part->needs | space->needs) & ~offered;
}

static void add_row(lode_run *run, const lode_component *part, lode_buffer *out)
{
    lode_traits lacked = 0;
    const lode_component *space = NULL;
    lode_buffer_printf(out, "| `%s` |", part->name);
    for (size_t i = 0; (space = lode_component_at(run, LODE_SPACE, i)); i++) {
        lode_traits missing = lack(run, space, part);
        lode_buffer_puts(out, missing ? " no |" : " yes |");
        lacked |= missing;
    }
    const char *between = " ";
    for (const trait_words *words = trait_table; words->trait; words++) {
        if (words->trait & (lacked | (part->needs & ~(LODE_SUPPORT | LODE_GRAPH_LIST)))) {
            lode_buffer_printf(out, "%s%s", between, words->what);
            between = "; ";
        }
    }
    lode_buffer_puts(out, " |\n");
}

void tabulate_combinations(lode_run *run, lode_buffer *out)
{
    const lode_component *each = NULL;
    for (lode_kind kind = LODE_SCORE; kind <= LODE_QUEUE; kind++) {
        size_t spaces = 0;
        lode_buffer_printf(out, "%s| %s |", kind == LODE_SCORE ? "" : "\n", lode_kind_name(kind));
        for (; (each = lode_component_at(run, LODE_SPACE, spaces)); spaces++)
            lode_buffer_printf(out, " `%s` |", each->name);
        lode_buffer_puts(out, " it needs |\n|");
        for (size_t i = 0; i < spaces + 2; i++)
            lode_buffer_puts(out, "---|");
        lode_buffer_puts(out, "\n");
        for (size_t i = 0; (each = lode_component_at(run, kind, i)); i++)
            add_row(run, each, out);
    }
}
