/* The figures of runs and sweeps are those of the command `compare`, whichever plugin offers it. */
#include "../engine/run.h"
#include "../output/record.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

static bool steers_comparison(const char *key)
{
    return strncmp(key, "compare.", 8) == 0 || strcmp(key, "mine.k") == 0 ||
           strcmp(key, "mine.induced") == 0 || strcmp(key, "input.directed") == 0 ||
           strcmp(key, "run.plugins") == 0;
}

file_name name_of_file(int file)
{
    file_name name;
    snprintf(name.at, sizeof name.at, "/dev/fd/%d", file);
    return name;
}

static lode_status compare_into(lode_run *judge, const char *result, const char *reference, int out)
{
    const lode_component *command = NULL;
    LODE_TRY(lode_require(judge, LODE_COMMAND, "compare", &command));
    LODE_TRY(lode_set(judge, "compare.reference", reference));
    LODE_TRY(lode_set(judge, "output.path", name_of_file(out).at));
    /* A bare path might have the form of a setting. */
    char *word = NULL;
    if (asprintf(&word, "%s%s", *result == '/' ? "" : "./", result) < 0)
        return LODE_NO_MEMORY;
    lode_status status = ((const lode_command *)command)->main(judge, 1, &word);
    free(word);
    return status;
}

static lode_status take_figures(lode_run *judge, const char *result, const char *reference,
                                json_t **found)
{
    int out = memfd_create("figures", MFD_CLOEXEC);
    if (out < 0)
        return lode_fail(judge, LODE_FAILED, "cannot make a file in memory: %s", strerror(errno));
    lode_status status = compare_into(judge, result, reference, out);
    *found = status == LODE_OK ? json_load_file(name_of_file(out).at, 0, NULL) : NULL;
    close(out);
    return *found || lode_is_error(status) ? status : LODE_FAILED;
}

json_t *compare_files(const lode_run *run, const char *result, const char *reference)
{
    lode_run *judge = lode_run_new(NULL);
    if (!judge)
        return NULL;
    json_t *found = NULL;
    lode_status status = LODE_OK;
    for (size_t i = 0; i < run->settings.list.count && status == LODE_OK; i++)
        if (steers_comparison(run->settings.list.at[i].key))
            status = settings_copy(judge, &run->settings.list.at[i]);
    if (status == LODE_OK)
        status = take_figures(judge, result, reference, &found);
    int failed = 0;
    json_t *verdict = json_pack("{so so}", found ? "figures" : "error",
                                found ? found : text_value(lode_error_message(judge, status)),
                                "notes", notes_array(judge, &failed));
    lode_run_free(judge);
    return verdict;
}
