#include "../engine/run.h"

#include <stdlib.h>
#include <strings.h>

const char *lode_kind_name(lode_kind kind)
{
    static const char *const names[] = {"space",  "score",  "sampler",   "queue",   "canon",
                                        "writer", "reader", "algorithm", "command", "engine"};
    return names[kind];
}

static const lode_component *loaded_at(const registry *all, lode_kind kind, size_t index)
{
    for (size_t i = 0; i < all->components.count; i++)
        if (all->components.at[i].vtable->kind == kind && index-- == 0)
            return all->components.at[i].vtable;
    return NULL;
}

const lode_component *lode_component_at(lode_run *run, lode_kind kind, size_t index)
{
    const lode_component *found = loaded_at(&run->registry, kind, index);
    while (!found && registry_load_more(run))
        found = loaded_at(&run->registry, kind, index);
    return found;
}

const lode_plugin *lode_plugin_at(lode_run *run, size_t index)
{
    const registry *all = &run->registry;
    while (index >= all->plugins.count && registry_load_more(run)) {
    }
    return index < all->plugins.count ? all->plugins.at[index].descriptor : NULL;
}

const lode_component *lode_find(lode_run *run, lode_kind kind, const char *name)
{
    const lode_component *each = NULL;
    for (size_t i = 0; (each = lode_component_at(run, kind, i)); i++)
        if (strcasecmp(each->name, name) == 0)
            break;
    return each;
}

const loaded_plugin *registry_owner(const lode_run *run, const lode_component *component)
{
    const registered *entry = run->registry.components.at;
    while (entry->vtable != component)
        entry++;
    return &run->registry.plugins.at[entry->plugin];
}

static lode_status refuse_name(lode_run *run, lode_kind kind, const char *key, const char *name)
{
    LODE_TRY(run->registry.status);
    suggestion hint = {.typed = name};
    lode_buffer names = {0};
    const lode_component *each = NULL;
    for (size_t i = 0; (each = lode_component_at(run, kind, i)); i++) {
        suggestion_offer(&hint, each->name, strlen(each->name));
        lode_buffer_printf(&names, "%s%s", i ? ", " : "choose from ", each->name);
    }
    if (!names.count)
        lode_buffer_puts(&names, "no plugin offers one, so check LODE_PLUGIN_PATH");
    if (hint.best)
        lode_buffer_printf(&names, "; did you mean '%s'?", hint.best);
    else if (kind <= LODE_CANON)
        lode_buffer_puts(&names, "; run.plugins=FILE.so loads one of your own");
    lode_status status = lode_refuse(run, key, "%s%sthere is no %s '%s'; %s", key, *key ? ": " : "",
                                     lode_kind_name(kind), name, lode_buffer_text(&names));
    free(names.at);
    return status;
}

lode_status lode_require(lode_run *run, lode_kind kind, const char *name,
                         const lode_component **found)
{
    *found = lode_find(run, kind, name);
    return *found ? LODE_OK : refuse_name(run, kind, "", name);
}

lode_status registry_choose(lode_run *run, lode_kind kind, const char *key,
                            const lode_component **found)
{
    const char *name = lode_text(run, key);
    *found = name ? lode_find(run, kind, name) : NULL;
    return !name || *found ? LODE_OK : refuse_name(run, kind, key, name);
}
