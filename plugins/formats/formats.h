/* The components of this plugin. */
#ifndef FORMATS_FORMATS_H
#define FORMATS_FORMATS_H

#include <lode/lode.h>

extern const lode_reader gspan_reader, subdue_reader, jsonl_reader, sdf_reader, smiles_reader,
    tu_reader, edges_reader, fimi_reader;

extern const lode_writer table_writer, gspan_writer, dot_writer, graphml_writer, csv_writer,
    smarts_writer;

extern const lode_writer jsonl_writer;

extern const lode_command info_command, convert_command;

/* A number in decimal digits, faster than printf. */
static inline const char *position_text(uint64_t position, lode_id_text *room)
{
    char *at = room->digits + sizeof room->digits - 1;
    *at = '\0';
    do
        *--at = (char)('0' + position % 10);
    while (position /= 10);
    return at;
}

#endif
