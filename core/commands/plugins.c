/* `lode plugins`: everything shown here comes from the declarations. */
#include "../engine/run.h"
#include "../engine/traits.h"
#include "commands.h"

#include <lode/sink.h>

#include <stdlib.h>
#include <strings.h>

static const lode_kind listing_order[] = {LODE_ALGORITHM, LODE_SPACE,  LODE_SCORE,  LODE_SAMPLER,
                                          LODE_QUEUE,     LODE_CANON,  LODE_READER, LODE_WRITER,
                                          LODE_ENGINE,    LODE_COMMAND};
enum { KIND_COUNT = sizeof listing_order / sizeof *listing_order };

static void list_all(lode_run *run, lode_buffer *out)
{
    for (int k = 0; k < KIND_COUNT; k++) {
        lode_buffer_printf(out, "%ss\n", lode_kind_name(listing_order[k]));
        const lode_component *each = NULL;
        for (size_t i = 0; (each = lode_component_at(run, listing_order[k], i)); i++)
            lode_buffer_printf(out, "  %-18s %s\n", each->name, each->help);
        lode_buffer_puts(out, "\n");
    }
    lode_buffer_puts(out, "plugins\n");
    for (size_t i = 1; i < run->registry.plugins.count; i++) {
        const loaded_plugin *plugin = &run->registry.plugins.at[i];
        lode_buffer_printf(out, "  %-18s %s  %s\n", plugin->descriptor->name,
                           plugin->descriptor->version, plugin->path);
    }
    lode_buffer_puts(out,
                     "\n`lode plugins NAME` describes one; `lode plugins keys` lists every key.\n");
}

static void describe_param(const lode_param *param, lode_buffer *out)
{
    lode_buffer_printf(out, "  %s: ", param->name);
    value_describe(param, out);
    if (param->initial)
        lode_buffer_printf(out, "; default %s", param->initial);
    lode_buffer_printf(out, "\n      %s\n", param->help ? param->help : "");
}

/* As Markdown, this is the reference page. */
static void tabulate_param(const lode_param *param, lode_buffer *out)
{
    lode_buffer_printf(out, "| `%s` | ", param->name);
    value_describe(param, out);
    lode_buffer_printf(out, " | %s | %s |\n", param->initial ? param->initial : "",
                       param->help ? param->help : "");
}

static void list_keys(const lode_run *run, void (*show)(const lode_param *, lode_buffer *),
                      lode_buffer *out)
{
    const lode_param *params = NULL;
    for (size_t table = 0; (params = param_table_at(run, table)); table++) {
        size_t first = 0;
        while (param_table_at(run, first) != params)
            first++;
        for (; first == table && params->name; params++)
            if (param_find(run, params->name) == params)
                show(params, out);
    }
}

static void describe_traits(const char *verb, lode_traits traits, lode_buffer *out)
{
    for (const trait_words *words = trait_table; words->trait; words++)
        if (words->trait & traits)
            lode_buffer_printf(out, "  %s %s\n", verb, words->what);
}

static void describe(const lode_run *run, const lode_component *it, lode_buffer *out)
{
    lode_buffer_printf(out, "%s%s %s (plugin %s)\n  %s\n", out->count ? "\n" : "",
                       lode_kind_name(it->kind), it->name,
                       registry_owner(run, it)->descriptor->name, it->help);
    describe_traits("needs", it->needs, out);
    describe_traits("offers", traits_offered(it), out);
    if (it->kind == LODE_ALGORITHM)
        for (const char *const *line = ((const lode_algorithm *)it)->settings; line && *line;
             line++)
            lode_buffer_printf(out, "  sets %s\n", *line);
    for (const lode_param *param = it->params; param && param->name; param++)
        describe_param(param, out);
}

/* A name may be that of several components, and of a plugin. */
static lode_status describe_named(lode_run *run, const char *name, lode_buffer *out)
{
    size_t before = out->count;
    suggestion hint = {.typed = name};
    for (int k = 0; k < KIND_COUNT; k++) {
        const lode_component *each = NULL;
        for (size_t i = 0; (each = lode_component_at(run, listing_order[k], i)); i++) {
            suggestion_offer(&hint, each->name, strlen(each->name));
            if (strcasecmp(each->name, name) == 0 ||
                strcasecmp(registry_owner(run, each)->descriptor->name, name) == 0)
                describe(run, each, out);
        }
    }
    if (out->count > before || out->failed)
        return LODE_OK;
    if (hint.best)
        return lode_fail(run, LODE_BAD_INPUT, "nothing is named '%s'; did you mean '%s'?", name,
                         hint.best);
    return lode_fail(run, LODE_BAD_INPUT, "nothing is named '%s'; `lode plugins` lists the names",
                     name);
}

static lode_status compose(lode_run *run, int argc, char **argv, lode_buffer *out)
{
    for (int i = 0; i < argc; i++)
        if (lode_is_setting(argv[i]))
            LODE_TRY(lode_configure(run, argv[i]));
    LODE_TRY(lode_check_settings(run));
    LODE_TRY(registry_load_all(run));
    for (int i = 0; i < argc; i++) {
        if (strcmp(argv[i], "keys") == 0) {
            list_keys(run, describe_param, out);
        } else if (strcmp(argv[i], "--markdown") == 0) {
            lode_buffer_puts(out, "| key | takes | default | meaning |\n|---|---|---|---|\n");
            list_keys(run, tabulate_param, out);
        } else if (strcmp(argv[i], "--combinations") == 0) {
            tabulate_combinations(run, out);
        } else if (!lode_is_setting(argv[i])) {
            LODE_TRY(describe_named(run, argv[i], out));
        }
    }
    if (!out->count)
        list_all(run, out);
    return lode_buffer_status(out);
}

static lode_status plugins_main(lode_run *run, int argc, char **argv)
{
    lode_buffer text = {0};
    lode_sink *sink = NULL;
    lode_status status = compose(run, argc, argv, &text);
    if (status == LODE_OK)
        status = lode_sink_open(run, NULL, &sink);
    if (status == LODE_OK)
        status = lode_sink_write(sink, text.at, text.count);
    free(text.at);
    return lode_sink_close(sink, status);
}

const lode_command plugins_command = {
    .base = {LODE_IS(lode_command, LODE_COMMAND), .name = "plugins",
             .help = "list the components, describe one, or list every key"},
    .usage = "[NAME | keys | --markdown | --combinations] [run.plugins=FILE.so]",
    .main = plugins_main};
