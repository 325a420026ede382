/* What a column's name says, word by word: Guest1Id is guest, 1 and id. */
#ifndef SM_IMPORT_GUESS_NAME_WORDS_H
#define SM_IMPORT_GUESS_NAME_WORDS_H

#include "import/scan/tokenizer.h"

/* Alike but for one word that tells two sides apart: left_id and right_id. */
bool sm_are_siblings(sm_field a, sm_field b);
bool sm_has_siblings(const sm_row *names);

/* Siblings, or of one stem: citing and cited, user_id and other_user. */
bool sm_are_related(sm_field a, sm_field b);

bool sm_names_quantity(sm_field name);   /* match_score */
bool sm_names_cost(sm_field name);       /* travel_distance */
bool sm_names_time(sm_field name);       /* created_at */
bool sm_names_identifier(sm_field name); /* bookId, last_name */
bool sm_names_row_number(sm_field name); /* id, edge_no */
bool sm_names_thing(sm_field name);      /* what people rate or buy, and are not */
bool sm_names_vertex(sm_field name);     /* node1, gene_a */
bool sm_names_choice(sm_field name);     /* choice_2, 1st */
bool sm_names_axis(sm_field name);       /* x, pos_y */
bool sm_names_degrees(sm_field name);    /* lat, pickup_longitude */
bool sm_is_year(sm_field name);

#endif
