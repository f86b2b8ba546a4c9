/* Holds a follower to the leader's version, settings and input. Each describes itself in lines, as
 * "what=value" with a zero after each. */
#include "post.h"

#include <inttypes.h>
#include <stdlib.h>

static void end_line(lode_buffer *lines)
{
    lode_buffer_add(lines, "", 1);
}

/* A file may lie elsewhere on each machine; what counts is what is read from it. */
static void describe_settings(const lode_run *run, lode_buffer *lines)
{
    for (size_t i = 0; i < run->settings.list.count; i++) {
        const setting *each = &run->settings.list.at[i];
        const lode_param *param = param_find(run, each->key);
        if (!param || !*each->value || strcmp(each->key, "run.threads") == 0)
            continue;
        bool is_path = param->type == LODE_PATH || param->type == LODE_PATHS;
        lode_buffer_printf(lines, "%s=%s", each->key, is_path ? "a path" : each->value);
        end_line(lines);
    }
}

static void describe(const lode_run *run, lode_buffer *lines)
{
    lode_buffer_printf(lines, "the version of lode=%s", lode_version());
    end_line(lines);
    describe_settings(run, lines);
    lode_buffer_printf(lines, "the checksum of the input=%016" PRIx64, (uint64_t)run->files_read);
    end_line(lines);
    /* Data that a program has handed over came from no file. */
    if (run->data) {
        lode_buffer_printf(lines, "the size of the input=%u vertices and %" PRIu64 " edges",
                           run->data->vertex_count, (uint64_t)run->data->edge_count);
        end_line(lines);
    }
    for (lode_kind kind = 0; kind < PART_COUNT; kind++) {
        if (!run->parts[kind])
            continue;
        lode_buffer_printf(lines, "the version of the %s=%s", lode_kind_name(kind),
                           registry_owner(run, run->parts[kind])->descriptor->version);
        end_line(lines);
    }
}

static const char *next_line(const lode_buffer *lines, const char *line)
{
    line = line ? line + strlen(line) + 1 : lines->at;
    return line < lines->at + lines->count ? line : NULL;
}

/* The value that `lines` has for what `wanted` is about. */
static const char *value_in(const lode_buffer *lines, const char *wanted)
{
    size_t length = strcspn(wanted, "=") + 1;
    for (const char *line = NULL; (line = next_line(lines, line));)
        if (strncmp(line, wanted, length) == 0)
            return line + length;
    return "not given";
}

static lode_status refuse_difference(lode_run *run, const lode_buffer *own,
                                     const lode_buffer *leader)
{
    for (int side = 0; side < 2; side++) {
        for (const char *line = NULL; (line = next_line(side ? leader : own, line));)
            if (strcmp(value_in(own, line), value_in(leader, line)) != 0)
                return lode_fail(run, LODE_BAD_INPUT,
                                 "%.*s is '%s' there, and '%s' in process 0; give all processes "
                                 "the same settings and files",
                                 (int)strcspn(line, "="), line, value_in(own, line),
                                 value_in(leader, line));
    }
    return LODE_OK;
}

lode_status crew_compare(lode_run *run)
{
    lode_buffer own = {0};
    lode_buffer leader = {0};
    describe(run, &own);
    describe(run, &leader);
    lode_status status = own.failed ? LODE_NO_MEMORY : lode_agree(run, &leader);
    if (status == LODE_OK)
        status = refuse_difference(run, &own, &leader);
    free(own.at);
    free(leader.at);
    return status;
}
