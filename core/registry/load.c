/* Opens one plugin and checks what it declares. */
#include "../commands/commands.h"
#include "../engine/run.h"

#include <lode/engine.h>

#include <dlfcn.h>
#include <stdlib.h>

typedef union any_vtable {
    lode_component base;
    lode_space space;
    lode_score score;
    lode_sampler sampler;
    lode_queue queue;
    lode_canon canon;
    lode_writer writer;
    lode_reader reader;
    lode_algorithm algorithm;
    lode_command command;
    lode_engine engine;
} any_vtable;

static const char *missing_space_slot(const lode_space *space)
{
    lode_traits offers = space->base.offers;
    if (!space->start || !space->look)
        return "start and look";
    if (offers & LODE_TREE && !(space->children && space->descend && space->back))
        return "children, descend and back";
    if (offers & LODE_LATTICE && !(space->neighbours && space->save && space->load))
        return "neighbours, save and load";
    if (offers & LODE_PROPOSALS && !(offers & LODE_LATTICE) &&
        !(space->propose && space->back && space->save && space->load))
        return "propose, back, save and load";
    return NULL;
}

static const char *missing_slot(const any_vtable *it)
{
    switch (it->base.kind) {
    case LODE_SPACE:
        return missing_space_slot(&it->space);
    case LODE_SCORE:
        return it->score.evaluate ? NULL : "evaluate";
    case LODE_SAMPLER:
        return it->sampler.run ? NULL : "run";
    case LODE_QUEUE:
        return it->base.offers & LODE_STREAMS || (it->queue.add && it->queue.finish)
                   ? NULL
                   : "add and finish";
    case LODE_CANON:
        return it->canon.order ? NULL : "order";
    case LODE_WRITER:
        return it->writer.write ? NULL : "write";
    case LODE_COMMAND:
        return it->command.main ? NULL : "main";
    case LODE_ENGINE:
        return !it->engine.join || (it->engine.send && it->engine.receive) ? NULL
                                                                           : "send and receive";
    default:
        return NULL;
    }
}

/* Keys are read in lower case. */
static bool can_be_set(const char *key)
{
    return strchr(key, '.') && !key[strspn(key, "abcdefghijklmnopqrstuvwxyz0123456789._-")];
}

static lode_status check_component(lode_run *run, const char *path, const any_vtable *it)
{
    const char *kind = lode_kind_name(it->base.kind);
    const char *slot = missing_slot(it);
    if (slot)
        return lode_fail(run, LODE_BAD_INPUT, "%s: the %s '%s' must fill in %s", path, kind,
                         it->base.name, slot);
    if (!it->base.local_size && (it->base.open_local || it->base.close_local))
        return lode_fail(run, LODE_BAD_INPUT,
                         "%s: the %s '%s' has open_local or close_local, so it must give its "
                         "local_size",
                         path, kind, it->base.name);
    for (const lode_param *param = it->base.params; param && param->name; param++) {
        parsed_value value;
        if (!can_be_set(param->name) || param->type > LODE_PATHS ||
            (param->initial && !value_parse(param, param->initial, &value)))
            return lode_fail(
                run, LODE_BAD_INPUT,
                "%s: the parameter '%s' needs a name like section.key in lower case, a type, and a "
                "default within its range",
                path, param->name);
    }
    const registry *all = &run->registry;
    for (size_t i = 0; i < all->components.count; i++) {
        const registered *other = &all->components.at[i];
        if (other->vtable->kind == it->base.kind && strcmp(other->vtable->name, it->base.name) == 0)
            return lode_fail(run, LODE_BAD_INPUT,
                             "%s: the %s '%s' is in %s already; rename one of them", path, kind,
                             it->base.name, all->plugins.at[other->plugin].path);
    }
    return LODE_OK;
}

static lode_status add_component(lode_run *run, const char *path, const lode_component *given)
{
    if (given->size < sizeof *given || given->kind > LODE_ENGINE || !given->name)
        return lode_fail(run, LODE_BAD_INPUT,
                         "%s: a component has no name, or does not start with LODE_IS()", path);
    registry *all = &run->registry;
    LODE_TRY(LODE_RESERVE(all->components, all->components.count + 1));
    any_vtable *copy = calloc(1, sizeof *copy);
    if (!copy)
        return LODE_NO_MEMORY;
    memcpy(copy, given, given->size < sizeof *copy ? given->size : sizeof *copy);
    if (!copy->base.help)
        copy->base.help = "";
    lode_status status = check_component(run, path, copy);
    if (status == LODE_OK)
        all->components.at[all->components.count++] =
            (registered){&copy->base, all->plugins.count - 1};
    else
        free(copy);
    return status;
}

static lode_status check_descriptor(lode_run *run, const char *path, const lode_plugin *plugin)
{
    if (!plugin)
        return lode_fail(run, LODE_BAD_INPUT,
                         "%s: not a lode plugin: it has no descriptor; add LODE_PLUGIN() to it",
                         path);
    if (plugin->abi_version != LODE_ABI_VERSION)
        return lode_fail(run, LODE_BAD_INPUT,
                         "%s: built for plugin ABI version %u, and this lode has version %d; "
                         "rebuild it against this lode",
                         path, plugin->abi_version, LODE_ABI_VERSION);
    if (plugin->size < offsetof(lode_plugin, components) + sizeof(void *) || !plugin->name ||
        !plugin->version || !plugin->components)
        return lode_fail(run, LODE_BAD_INPUT,
                         "%s: its descriptor is incomplete; declare it with LODE_PLUGIN()", path);
    if (plugin != &core_plugin && strcmp(plugin->name, core_plugin.name) == 0)
        return lode_fail(run, LODE_BAD_INPUT, "%s: the name '%s' is lode's own; choose another",
                         path, plugin->name);
    return LODE_OK;
}

static bool is_loaded(const registry *all, const char *name)
{
    for (size_t i = 0; i < all->plugins.count; i++)
        if (strcmp(all->plugins.at[i].descriptor->name, name) == 0)
            return true;
    return false;
}

static lode_status open_library(lode_run *run, const char *path, loaded_plugin *plugin)
{
    /* dlopen() would look for a bare file name on the system's library path. */
    lode_buffer explicit = {0};
    lode_buffer_printf(&explicit, "%s%s", strchr(path, '/') ? "" : "./", path);
    lode_buffer_text(&explicit);
    plugin->path = explicit.at;
    LODE_TRY(lode_buffer_status(&explicit));
    /* Libraries that start threads, or keep data for each, do not survive being unloaded. */
    plugin->handle = dlopen(plugin->path, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    if (!plugin->handle)
        return lode_refuse(run, "run.plugins",
                           "cannot load the plugin %s; name a .so that was "
                           "built against this lode%s",
                           dlerror(), strchr(path, ',') ? ", and separate several with ':'" : "");
    plugin->descriptor = dlsym(plugin->handle, "lode_plugin_descriptor");
    return check_descriptor(run, path, plugin->descriptor);
}

static void close_library(loaded_plugin *plugin)
{
    if (plugin->handle)
        dlclose(plugin->handle);
    free(plugin->path);
}

/* Takes over the plugin. */
static lode_status add_plugin(lode_run *run, const char *path, loaded_plugin plugin,
                              lode_status status)
{
    registry *all = &run->registry;
    if (status == LODE_OK)
        status = LODE_RESERVE(all->plugins, all->plugins.count + 1);
    /* Of two plugins with one name the first is used, so that users can replace one of ours. */
    if (status != LODE_OK || !plugin.descriptor || is_loaded(all, plugin.descriptor->name)) {
        close_library(&plugin);
        return status;
    }
    all->plugins.at[all->plugins.count++] = plugin;
    for (const lode_component *const *each = plugin.descriptor->components; *each; each++)
        LODE_TRY(add_component(run, path, *each));
    return LODE_OK;
}

lode_status registry_open(lode_run *run, const char *path)
{
    loaded_plugin plugin = {0};
    lode_status status = open_library(run, path, &plugin);
    return add_plugin(run, path, plugin, status);
}

static lode_status add_linked(lode_run *run, const lode_plugin *descriptor, const char *place)
{
    LODE_TRY(check_descriptor(run, place, descriptor));
    loaded_plugin plugin = {.descriptor = descriptor, .path = strdup(place)};
    return add_plugin(run, place, plugin, plugin.path ? LODE_OK : LODE_NO_MEMORY);
}

lode_status registry_add_core(lode_run *run)
{
    return add_linked(run, &core_plugin, "liblode");
}

lode_status lode_add_plugin(lode_run *run, const lode_plugin *plugin)
{
    return add_linked(run, plugin, "the program");
}

void registry_free(registry *all)
{
    for (size_t i = 0; i < all->components.count; i++)
        free(all->components.at[i].vtable);
    for (size_t i = 0; i < all->plugins.count; i++)
        close_library(&all->plugins.at[i]);
    for (size_t i = 0; i < all->files.count; i++)
        free(all->files.at[i]);
    free(all->files.at);
    free(all->components.at);
    free(all->plugins.at);
}
