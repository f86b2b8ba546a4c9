/* Errors and notes. */
#include "../crew/crew.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* Messages quote users' text, which must not steer the terminal that shows them. */
static void disarm(char *text)
{
    for (unsigned char *c = (unsigned char *)text; *c; c++) {
        if (c[0] == 0xc2 && c[1] >= 0x80 && c[1] < 0xa0)
            c[0] = c[1] = '?';
        else if ((*c < ' ' && *c != '\t') || *c == 0x7f)
            *c = '?';
    }
}

static lode_status fail(lode_run *run, lode_status status, const char *place, const char *format,
                        va_list arguments) LODE_PRINTF(4, 0);

static lode_status fail(lode_run *run, lode_status status, const char *place, const char *format,
                        va_list arguments)
{
    pthread_mutex_lock(&run->message_lock);
    if (run->error == LODE_OK) {
        size_t used = 0;
        if (place)
            used = (size_t)snprintf(run->message, sizeof run->message, "%.1000s: ", place);
        vsnprintf(run->message + used, sizeof run->message - used, format, arguments);
        disarm(run->message);
        run->error = status;
    }
    pthread_mutex_unlock(&run->message_lock);
    run_stop(run, STOP_ERROR);
    return status;
}

lode_status lode_fail(lode_run *run, lode_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fail(run, status, NULL, format, arguments);
    va_end(arguments);
    return status;
}

lode_status lode_refuse(lode_run *run, const char *key, const char *format, ...)
{
    const setting *entry = settings_find(run, key);
    va_list arguments;
    va_start(arguments, format);
    fail(run, LODE_BAD_INPUT, entry ? entry->place : NULL, format, arguments);
    va_end(arguments);
    return LODE_BAD_INPUT;
}

const char *lode_error_message(const lode_run *run, lode_status status)
{
    if (run->error != LODE_OK)
        return run->message;
    if (status == LODE_NO_MEMORY)
        return "out of memory; run.memory_limit ends a run in time and keeps its results";
    return lode_is_error(status) ? "a component failed and gave no reason" : "";
}

static bool is_noted(const lode_run *run, const char *text)
{
    for (size_t i = 0; i < run->notes.count; i++)
        if (strcmp(run->notes.at[i], text) == 0)
            return true;
    return false;
}

static void tell_and_keep(lode_run *run, const char *text)
{
    if (run->host.note)
        run->host.note(run->host.context, text);
    char *copy = strdup(text);
    if (!copy || LODE_PUSH(run->notes, copy) != LODE_OK) {
        free(copy);
        run->figures_failed = true;
    }
}

void lode_note(lode_run *run, const char *format, ...)
{
    char text[sizeof run->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    disarm(text);

    if (run->follows) {
        crew_pass_note(run, text);
        return;
    }
    pthread_mutex_lock(&run->message_lock);
    /* What a task says once, it says once in each process. */
    if (!run->is_launched || !is_noted(run, text))
        tell_and_keep(run, text);
    pthread_mutex_unlock(&run->message_lock);
}
