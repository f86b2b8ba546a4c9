#include "names.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static lode_status intern(label_set *set, const char *text, size_t size, uint32_t *label)
{
    LODE_TRY(lode_table_add(&set->table, text, size, label));
    return *label < set->number.count ? LODE_OK : LODE_PUSH(set->number, 0);
}

lode_status label_set_add(label_set *set, const char *text, size_t size, uint32_t *label)
{
    if (set->ignored)
        size = 0;
    if (size >= sizeof(uint64_t))
        return intern(set, text, size, label);
    /* Most inputs have a few short labels, which fit a word and so need no comparison of text. */
    uint64_t word = 1;
    for (size_t i = 0; i < size; i++)
        word = word << 8 | (unsigned char)text[i];
    size_t slot = (word * 0x9e3779b97f4a7c15U >> 40) % RECENT_LABELS;
    if (set->recent[slot].word != word) {
        LODE_TRY(intern(set, text, size, &set->recent[slot].label));
        set->recent[slot].word = word;
    }
    *label = set->recent[slot].label;
    return LODE_OK;
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Compares the runs of digits at `a` and `b` by value, and steps over them. */
static int compare_digits(const char **a, const char **b)
{
    *a += strspn(*a, "0");
    *b += strspn(*b, "0");
    size_t a_size = strspn(*a, "0123456789");
    size_t b_size = strspn(*b, "0123456789");
    int order = a_size == b_size ? memcmp(*a, *b, a_size) : (a_size < b_size ? -1 : 1);
    *a += a_size;
    *b += b_size;
    return order;
}

/* "C2" comes before "C10". */
static int compare_naturally(const void *left, const void *right)
{
    const char *const *first = left;
    const char *const *second = right;
    const char *a = *first;
    const char *b = *second;
    while (*a || *b) {
        int order = is_digit(*a) && is_digit(*b) ? compare_digits(&a, &b)
                                                 : (unsigned char)*a++ - (unsigned char)*b++;
        if (order)
            return order;
    }
    return strcmp(*first, *second);
}

lode_status label_set_order(label_set *set)
{
    set->text = calloc(set->number.count + 1, sizeof *set->text);
    if (!set->text)
        return LODE_NO_MEMORY;
    for (uint32_t i = 0; i < set->number.count; i++)
        if (set->number.at[i])
            set->text[set->count++] = lode_table_key(&set->table, i);
    qsort(set->text, set->count, sizeof *set->text, compare_naturally);
    for (uint32_t i = 0; i < set->count; i++)
        set->number.at[lode_table_find(&set->table, set->text[i], strlen(set->text[i]))] = i;
    return LODE_OK;
}

void label_set_free(label_set *set)
{
    lode_table_free(&set->table);
    free(set->number.at);
    free(set->text);
}

lode_status id_list_encode(id_list *list, const char *id, uint32_t position, uint32_t *code)
{
    *code = position;
    if (!id)
        return LODE_OK;
    size_t digits = 0;
    for (*code = 0; *code < ID_NUMBERS / 10 && is_digit(id[digits]); digits++)
        *code = *code * 10 + (uint32_t)(id[digits] - '0');
    if (digits && !id[digits] && (id[0] != '0' || digits == 1))
        return LODE_OK;
    LODE_TRY(lode_table_add(&list->texts, id, strlen(id), code));
    *code |= ID_IS_TEXT;
    return LODE_OK;
}

const char *id_list_text(const id_list *list, uint32_t owner, uint32_t position, lode_id_text *room)
{
    uint32_t code = list->listed ? list->codes.at[owner] : list->base + position;
    if (list->listed && (code & ID_IS_TEXT))
        return lode_table_key(&list->texts, code & ~ID_IS_TEXT);
    (void)snprintf(room->digits, sizeof room->digits, "%" PRIu32, code);
    return room->digits;
}

lode_status id_list_find_repeat(const id_list *list, uint32_t *owner)
{
    const uint32_t *codes = list->codes.at;
    size_t rising = 1;
    while (rising < list->codes.count && codes[rising - 1] < codes[rising])
        rising++;
    if (rising >= list->codes.count)
        return LODE_OK;
    lode_table seen = {0};
    lode_status status = LODE_OK;
    for (uint32_t i = 0; i < list->codes.count && status == LODE_OK && seen.count == i; i++) {
        uint32_t first = i;
        status = lode_table_add(&seen, &codes[i], sizeof *codes, &first);
        if (first != i)
            *owner = i;
    }
    lode_table_free(&seen);
    return status;
}

void id_list_free(id_list *list)
{
    free(list->codes.at);
    lode_table_free(&list->texts);
}
