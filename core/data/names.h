/* The input's own words: its labels, and the ids of its graphs and vertices. */
#ifndef CORE_DATA_NAMES_H
#define CORE_DATA_NAMES_H

#include <lode/data.h>
#include <lode/table.h>

enum { RECENT_LABELS = 256 };

/* Labels in order of arrival. Zero it to start. */
typedef struct label_set {
    lode_table table;
    lode_ids number;   /* by arrival: nonzero once used; after label_set_order() the final number */
    const char **text; /* by final number */
    uint32_t count;    /* of final numbers */
    bool ignored;      /* every label counts as "" */
    struct {
        uint64_t word;
        uint32_t label;
    } recent[RECENT_LABELS];
} label_set;

lode_status label_set_add(label_set *set, const char *text, size_t size, uint32_t *label);
/* Numbers the used labels in natural order. */
lode_status label_set_order(label_set *set);
void label_set_free(label_set *set);

/* Ids take no memory while each is `base` plus the position of its owner. Zero it to start. */
typedef struct id_list {
    uint32_t base;
    bool listed;
    lode_ids codes; /* once listed, by owner: the id as a number, or ID_IS_TEXT and a key */
    lode_table texts;
} id_list;

#define ID_IS_TEXT 0x80000000U
#define ID_NUMBERS 1000000000U /* larger ones are text */

/* The code of `id`, or of `position` if it is NULL. */
lode_status id_list_encode(id_list *list, const char *id, uint32_t position, uint32_t *code);
const char *id_list_text(const id_list *list, uint32_t owner, uint32_t position,
                         lode_id_text *room);
/* Sets `owner` to the first whose id an earlier one has, if there is one. */
lode_status id_list_find_repeat(const id_list *list, uint32_t *owner);
void id_list_free(id_list *list);

#endif
