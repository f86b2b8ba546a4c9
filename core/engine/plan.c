/* Chooses the parts of a run, and refuses a combination that cannot work. */
#include "run.h"
#include "traits.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

const char *const part_keys[PART_COUNT] = {"run.space", "run.score", "run.sampler",
                                           "run.queue", "run.canon", "output.format"};

/* What is known before any part is chosen. */
#define GIVEN_TRAITS \
    (LODE_GRAPHS | LODE_ITEMSETS | LODE_BY_GRAPHS | LODE_ONE_GRAPH | LODE_CLASSES | LODE_HAS_K)

static lode_traits input_traits(const lode_run *run)
{
    const lode_data *data = run->data;
    const char *measure = lode_text(run, "mine.measure");
    lode_traits traits = LODE_SUPPORT | LODE_GRAPH_LIST;
    traits |= data->itemsets ? LODE_ITEMSETS : LODE_GRAPHS;
    if (!measure || strcmp(measure, "graphs") == 0)
        traits |= LODE_BY_GRAPHS;
    if (measure ? strcmp(measure, "mni") == 0 : data->graph_count == 1)
        traits |= LODE_ONE_GRAPH;
    if (data->graph_class)
        traits |= LODE_CLASSES;
    if (lode_has(run, "mine.k"))
        traits |= LODE_HAS_K;
    if (lode_has(run, "mine.min_support"))
        traits |= LODE_HAS_THRESHOLD;
    if (lode_is_limited(run))
        traits |= LODE_ENDS;
    return traits;
}

/* Settles a preset's list on its first name that fits, or else the last that lacks least, to be
 * refused. */
static lode_status narrow_list(lode_run *run, lode_kind kind)
{
    const char *rest = lode_text(run, part_keys[kind]);
    if (!rest || !strchr(rest, ' ') || settings_by_user(run, part_keys[kind]))
        return LODE_OK;
    const lode_component *chosen = NULL;
    const char *word = NULL;
    int least = INT_MAX;
    for (size_t length = 0; least && next_word(&rest, &word, &length);) {
        char name[64];
        snprintf(name, sizeof name, "%.*s", (int)length, word);
        const lode_component *each = lode_find(run, kind, name);
        int lacks = each ? __builtin_popcountll(each->needs & GIVEN_TRAITS & ~run->offered) : 0;
        if (each && lacks <= least) {
            chosen = each;
            least = lacks;
        }
    }
    if (chosen && chosen->needs & run->offered & LODE_ONE_GRAPH)
        lode_note(run,
                  "the input is taken as one graph, so the %s is '%s' and support is minimum-image "
                  "support",
                  lode_kind_name(kind), chosen->name);
    return chosen ? lode_set_default(run, part_keys[kind], chosen->name) : LODE_OK;
}

static void list_names(lode_run *run, lode_kind kind, lode_traits offering, lode_buffer *out)
{
    const lode_component *each = NULL;
    for (size_t i = 0; (each = lode_component_at(run, kind, i)); i++) {
        if ((traits_offered(each) & offering) != offering)
            continue;
        if (out->count)
            lode_buffer_puts(out, " or ");
        else
            lode_buffer_printf(out, "set %s to ",
                               kind < PART_COUNT ? part_keys[kind] : "run.algorithm");
        lode_buffer_puts(out, each->name);
    }
}

static lode_status choose_part(lode_run *run, lode_kind kind)
{
    LODE_TRY(narrow_list(run, kind));
    LODE_TRY(registry_choose(run, kind, part_keys[kind], &run->parts[kind]));
    if (run->parts[kind])
        return LODE_OK;
    lode_buffer names = {0};
    list_names(run, LODE_ALGORITHM, 0, &names);
    lode_status status = lode_fail(run, LODE_BAD_INPUT, "no %s is chosen; %s, or name it in %s",
                                   lode_kind_name(kind), lode_buffer_text(&names), part_keys[kind]);
    free(names.at);
    return status;
}

static lode_status refuse_need(lode_run *run, lode_kind kind, lode_traits missing)
{
    const trait_words *words = trait_table;
    while (words->trait && !(words->trait & missing))
        words++;
    const char *blamed = part_keys[kind];
    lode_buffer remedy = {0};
    lode_buffer_puts(&remedy, words->remedy ? words->remedy : "");
    for (lode_kind other = 0; words->trait && !remedy.count && other <= LODE_CANON; other++) {
        list_names(run, other, words->trait, &remedy);
        if (!remedy.count)
            continue;
        lode_buffer_printf(&remedy, " in place of '%s'", run->parts[other]->name);
        if (!settings_by_user(run, blamed))
            blamed = part_keys[other];
    }
    lode_status status =
        lode_refuse(run, settings_by_user(run, blamed) ? blamed : "run.algorithm",
                    "the %s '%s' needs %s; %s", lode_kind_name(kind), run->parts[kind]->name,
                    words->what ? words->what : "something that this lode lacks",
                    remedy.count ? lode_buffer_text(&remedy) : "no plugin offers it");
    free(remedy.at);
    return status;
}

static lode_status check_needs(lode_run *run)
{
    /* A sampler that does not suit the space is a deeper fault than a missing setting. */
    const lode_traits settings_traits = LODE_HAS_K | LODE_HAS_THRESHOLD | LODE_ENDS;
    for (int pass = 0; pass < 2; pass++) {
        for (lode_kind kind = 0; kind <= LODE_CANON; kind++) {
            lode_traits missing = run->parts[kind]->needs & ~run->offered;
            missing &= pass ? settings_traits : ~settings_traits;
            if (missing)
                return refuse_need(run, kind, missing);
        }
    }
    if (strcmp(lode_text(run, "mine.keep"), "all") != 0 && !run->space->can_grow &&
        (run->needed & run->space->base.offers & LODE_TREE || !(run->offered & LODE_LATTICE)))
        return lode_refuse(run, "mine.keep",
                           "the space '%s' cannot tell closed or maximal patterns; leave mine.keep "
                           "out, or choose another run.space",
                           run->space->base.name);
    return LODE_OK;
}

static bool declares(const lode_component *component, const char *key)
{
    for (const lode_param *param = component->params; param && param->name; param++)
        if (strcmp(param->name, key) == 0)
            return true;
    return false;
}

/* A run is judged under the keys of `compare`, and a sweep passes on those of `generate`. */
static bool is_for_other_command(const setting *entry, const lode_component *owner)
{
    return owner->kind == LODE_COMMAND && !entry->place && strcmp(owner->name, "compare") != 0 &&
           strcmp(owner->name, "generate") != 0;
}

/* A file may hold the keys of parts that a command line swaps out, so these are no error. */
static void note_idle_keys(lode_run *run)
{
    for (size_t i = 0; i < run->settings.list.count; i++) {
        const char *key = run->settings.list.at[i].key;
        const lode_component *idle = NULL;
        bool used = !settings_by_user(run, key);
        for (size_t c = 0; c < run->registry.components.count; c++) {
            const lode_component *each = run->registry.components.at[c].vtable;
            if (!declares(each, key))
                continue;
            used |= each->kind > LODE_CANON ? !is_for_other_command(&run->settings.list.at[i], each)
                                            : each == run->parts[each->kind];
            idle = each;
        }
        if (idle && !used)
            lode_note(run, "%s has no effect: it belongs to the %s '%s', which is not in use", key,
                      lode_kind_name(idle->kind), idle->name);
    }
}

lode_status plan_run(lode_run *run)
{
    run->offered = input_traits(run);
    for (lode_kind kind = 0; kind <= LODE_CANON; kind++)
        LODE_TRY(choose_part(run, kind));
    for (lode_kind kind = 0; kind <= LODE_CANON; kind++) {
        run->offered |= traits_offered(run->parts[kind]);
        run->needed |= run->parts[kind]->needs;
    }
    if (run->offered & LODE_STREAMS && lode_has(run, "run.max_patterns"))
        run->offered |= LODE_ENDS;
    if (lode_bool(run, "output.graphs") || lode_int(run, "output.embeddings"))
        run->needed |= LODE_GRAPH_LIST;
    run->space = (const lode_space *)run->parts[LODE_SPACE];
    run->score = (const lode_score *)run->parts[LODE_SCORE];
    run->queue = (const lode_queue *)run->parts[LODE_QUEUE];
    LODE_TRY(check_needs(run));
    /* From here on a lattice is known to be walked: by its neighbours, or by the proposals or the
     * tree that the core derives from them. */
    lode_traits derived = LODE_PROPOSALS | (LODE_TREE & ~run->space->base.offers);
    if (run->needed & derived && run->offered & LODE_LATTICE)
        run->needed |= LODE_LATTICE;
    note_idle_keys(run);
    return goal_resolve(run);
}

lode_status part_open(lode_run *run, lode_kind kind)
{
    const lode_component *part = run->parts[kind];
    /* Read-only, so that a part that forgot its self_size stops at once and damages nothing. */
    static const max_align_t nothing = {0};
    run->selves[kind] = part->self_size ? calloc(1, part->self_size) : (void *)&nothing;
    if (!run->selves[kind])
        return LODE_NO_MEMORY;
    return part->open ? part->open(run->selves[kind], run) : LODE_OK;
}

void part_close(lode_run *run, lode_kind kind)
{
    if (run->selves[kind] && run->parts[kind]->close)
        run->parts[kind]->close(run->selves[kind]);
    if (run->selves[kind] && run->parts[kind]->self_size)
        free(run->selves[kind]);
    run->selves[kind] = NULL;
}
