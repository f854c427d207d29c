/* Takes a document and gives its `.ann` and `.txt` files, by the correspondence that brat.h lays
 * out. What was read from brat keeps its id. */
#include "runtime/formats/brat.h"

#include "runtime/core/builtins.h"
#include "runtime/core/heap.h"
#include "runtime/core/store.h"
#include "runtime/core/strings.h"
#include "runtime/core/utf8.h"

#include <inttypes.h>
#include <stdio.h>

/* How the values of a field are written. */
typedef struct brat_form {
    sp_brat_kind kind;
    sp_slice name;     /* Empty if the field is not declared, and so goes by its own. */
    sp_slice roles[2]; /* Of a relation. */
    sp_symbol field;
} brat_form;

typedef struct brat_writer {
    sp_document *document;
    sp_vm *vm;
    sp_buffer *out;
    sp_brat_symbols symbols;
    sp_symbol written_id;     /* A hidden field, which only spans that get a line have. */
    sp_symbol has_line;       /* Another, of a relation whose line is written. */
    sp_span *declarations;    /* A map from a field to the rest of its declaration. */
    sp_span *id_of_body;      /* See SP_BRAT_LINE_IDS. */
    int64_t highest_ids[128]; /* By first letter. */
    sp_span **spans;          /* Entities, events and relations. */
    size_t count, capacity;
    uint64_t nameless, lost_fields, lost_references, altered_notes;
} brat_writer;

static sp_slice brat_id(const brat_writer *writer, const sp_span *span) {
    sp_value id = sp_span_get(writer->vm, span, writer->written_id);
    return id == SP_NULL ? SP_WORD("") : sp_word_of(SP_AS_STRING(id));
}

/* The letter that the id of the value starts with, or 0 if it has none. */
static char brat_letter(const brat_writer *writer, sp_value value) {
    return SP_TAG(value) == SP_TAG_SPAN ? brat_id(writer, SP_AS_SPAN(value)).bytes[0] : '\0';
}

static void brat_add(sp_buffer *out, const char *before, sp_slice text) {
    sp_buffer_add_text(out, before);
    sp_buffer_add(out, text.bytes, text.size);
}

static void brat_add_type(brat_writer *writer, const sp_span *span) {
    brat_add(writer->out, "", brat_id(writer, span));
    sp_buffer_add_byte(writer->out, '\t');
    sp_word_add_name(writer->out, sp_word_of(sp_symbol_name(writer->vm, span->type)));
}

/* The id from the input if it has the right letter, or else a new one. */
static sp_value brat_choose_id(brat_writer *writer, sp_value old, char letter) {
    if (old != SP_NULL) {
        char old_letter = SP_AS_STRING(old)->bytes[0];
        if (old_letter == letter || (old_letter == 'M' && letter == 'A'))
            return old;
    }
    char id[32];
    int size = snprintf(id, sizeof id, "%c%" PRId64, letter, ++writer->highest_ids[(int)letter]);
    return SP_STRING(sp_string_new(writer->vm, id, (size_t)size));
}

static void brat_enlist(brat_writer *writer, sp_span *span, char letter) {
    sp_vm *vm = writer->vm;
    sp_value id = brat_choose_id(writer, sp_span_get(vm, span, writer->symbols.id), letter);
    sp_span_set(vm, span, writer->written_id, id);
    writer->spans =
        sp_scratch_grow(vm, writer->spans, writer->count, &writer->capacity, sizeof span);
    writer->spans[writer->count++] = span;
}

static sp_value brat_get(const brat_writer *writer, const sp_span *span, sp_symbol field) {
    if (writer->document->options->no_fields)
        return SP_NULL;
    return sp_unwrap(sp_span_get(writer->vm, span, field));
}

/* Enlists the events or the relations in a field of `owner`: those that lead to a span with an id
 * through their field `link`, which for an event must be `owner`. */
static void brat_enlist_parts(brat_writer *writer, const sp_span *owner, char letter) {
    const sp_brat_symbols *symbols = &writer->symbols;
    sp_value parts = brat_get(writer, owner, letter == 'E' ? symbols->event : symbols->relation);
    sp_value item;
    for (uint32_t at = 0; sp_next_collected(parts, &at, &item);) {
        sp_span *part = SP_TAG(item) == SP_TAG_SPAN ? SP_AS_SPAN(item) : NULL;
        if (part == NULL || part->serial != 0 || part->type == SP_NO_SYMBOL ||
            sp_symbol_name(writer->vm, part->type)->size == 0 || brat_letter(writer, item) != 0)
            continue;
        if (letter == 'E' ? brat_get(writer, part, symbols->trigger) == SP_SPAN(owner)
                          : brat_letter(writer, brat_get(writer, part, symbols->second_argument)))
            brat_enlist(writer, part, letter);
    }
}

static void brat_enlist_all(brat_writer *writer) {
    size_t count;
    sp_span **spans = sp_annotations(writer->vm, &count);
    for (size_t i = 0; i < count; i++) {
        if (!sp_type_is_selected(writer->document, spans[i]->type))
            continue;
        if (sp_symbol_name(writer->vm, spans[i]->type)->size > 0)
            brat_enlist(writer, spans[i], 'T');
        else
            writer->nameless++;
    }
    for (const char *letter = "ER"; *letter != '\0'; letter++)
        for (size_t i = 0, owners = writer->count; i < owners; i++)
            brat_enlist_parts(writer, writer->spans[i], *letter);
}

/* The entity's fragments, if they are spans that together reach its two ends; else null. */
static sp_value brat_fragments(const brat_writer *writer, const sp_span *entity) {
    sp_value fragments = brat_get(writer, entity, writer->symbols.fragments);
    bool begins = false, ends = false;
    sp_value item;
    uint32_t count = 0;
    while (sp_next_collected(fragments, &count, &item)) {
        const sp_span *part = SP_TAG(item) == SP_TAG_SPAN ? SP_AS_SPAN(item) : NULL;
        if (part == NULL || part->begin < entity->begin || part->end < part->begin ||
            part->end > entity->end)
            return SP_NULL;
        begins |= part->begin == entity->begin;
        ends |= part->end == entity->end;
    }
    return begins && ends && count > 1 ? fragments : SP_NULL;
}

/* Adds a range's offsets to the line and its text to `quoted`. brat wants it cut at line ends. */
static void brat_add_range(brat_writer *writer, const sp_span *range, sp_buffer *quoted) {
    sp_slice text = sp_word_between(writer->vm, range->begin, range->end);
    int32_t offset = range->begin;
    bool in_break = false;
    sp_buffer_add_integer(writer->out, offset);
    for (size_t i = 0; i <= text.size; i++) {
        bool breaks = i < text.size && (text.bytes[i] == '\n' || text.bytes[i] == '\r');
        if (breaks != in_break)
            sp_buffer_format(writer->out, breaks ? " %d" : ";%d", offset);
        if (i < text.size && !(breaks && in_break))
            sp_buffer_add_byte(quoted, breaks ? ' ' : text.bytes[i]);
        in_break = breaks;
        offset += i < text.size && !sp_utf8_continues(text.bytes[i]);
    }
    sp_buffer_format(writer->out, " %d", range->end);
}

static void brat_write_entity(brat_writer *writer, const sp_span *entity) {
    sp_buffer *quoted = &writer->vm->work;
    sp_value fragments = brat_fragments(writer, entity);
    sp_value range;
    brat_add_type(writer, entity);
    sp_buffer_clear(quoted);
    for (uint32_t at = 0;
         sp_next_collected(fragments != SP_NULL ? fragments : SP_SPAN(entity), &at, &range);) {
        sp_buffer_add_byte(writer->out, at == 1 ? ' ' : ';');
        sp_buffer_add_byte(quoted, at == 1 ? '\t' : ' ');
        brat_add_range(writer, SP_AS_SPAN(range), quoted);
    }
    if (quoted->failed)
        sp_fail_memory(writer->vm);
    sp_buffer_add(writer->out, quoted->bytes, quoted->size);
    sp_buffer_add_byte(writer->out, '\n');
}

/* A declaration may come from any file, so one that is not well formed is ignored. */
static bool brat_parse_declaration(sp_slice text, brat_form *form) {
    if (sp_word_has(text, '\n') || sp_word_has(text, '\r'))
        return false;
    sp_slice kind = sp_word_next(&text);
    form->name = sp_word_next(&text);
    if (text.size > 0) {
        form->roles[0] = sp_word_next(&text);
        form->roles[1] = sp_word_next(&text);
    }
    for (form->kind = 0; form->kind < SP_BRAT_KIND_COUNT; form->kind++) {
        const char *name = sp_brat_kind_name(form->kind);
        if (sp_word_equals(kind, (sp_slice){name, strlen(name)}))
            return form->name.size > 0 && form->roles[1].size > 0;
    }
    return false;
}

/* The declared form if the value suits it, or else the usual one. */
static brat_form brat_form_of(brat_writer *writer, sp_symbol field, sp_value value, bool of_event) {
    sp_vm *vm = writer->vm;
    sp_brat_kind kind = sp_brat_usual_kind(sp_word_of(sp_symbol_name(vm, field)), value, of_event);
    brat_form usual = {kind, SP_WORD(""), {SP_WORD("Arg1"), SP_WORD("Arg2")}, field};
    brat_form declared = usual;
    sp_value declaration = sp_span_get(vm, writer->declarations, field);
    bool suits = declaration != SP_NULL &&
                 brat_parse_declaration(sp_word_of(SP_AS_STRING(declaration)), &declared) &&
                 (declared.kind >= SP_BRAT_RELATION) == (kind >= SP_BRAT_RELATION) &&
                 (declared.kind != SP_BRAT_ARGUMENT || of_event);
    return suits ? declared : usual;
}

static void brat_add_name(brat_writer *writer, sp_buffer *out, const brat_form *form) {
    if (form->name.size > 0)
        brat_add(out, "", form->name);
    else
        sp_word_add_name(out, sp_field_spelling(writer->vm, form->field, ""));
}

/* Starts the second column of a line, in the machine's work buffer. */
static sp_buffer *brat_start_body(brat_writer *writer, const brat_form *form) {
    sp_buffer_clear(&writer->vm->work);
    brat_add_name(writer, &writer->vm->work, form);
    return &writer->vm->work;
}

/* Writes the line up to the end of its second column. `id` may be null. */
static void brat_end_body(brat_writer *writer, char letter, sp_value id) {
    sp_vm *vm = writer->vm;
    const sp_string *body = sp_string_from_buffer(vm, &vm->work);
    sp_symbol key = sp_symbol_find(vm, body->bytes, body->size);
    if (id == SP_NULL && key != SP_NO_SYMBOL && writer->id_of_body != NULL) {
        id = sp_span_get(vm, writer->id_of_body, key);
        sp_span_set(vm, writer->id_of_body, key, SP_NULL);
    }
    brat_add(writer->out, "", sp_word_of(SP_AS_STRING(brat_choose_id(writer, id, letter))));
    brat_add(writer->out, "\t", sp_word_of(body));
}

/* The id of the span that holds a relation's own fields, the first time it is asked for. */
static sp_value brat_relation_id(brat_writer *writer, const sp_span *holder, const brat_form *form,
                                 sp_value target) {
    sp_vm *vm = writer->vm;
    sp_value relations = brat_get(writer, holder, writer->symbols.relation);
    sp_slice name =
        form->name.size > 0 ? sp_word_name(vm, form->name) : sp_field_spelling(vm, form->field, "");
    sp_value item;
    for (uint32_t at = 0; sp_next_collected(relations, &at, &item);) {
        sp_span *relation = SP_AS_SPAN(item);
        if (brat_letter(writer, item) == 'R' &&
            brat_get(writer, relation, writer->symbols.second_argument) == target &&
            sp_word_equals(name, sp_word_of(sp_symbol_name(vm, relation->type))) &&
            sp_span_get(vm, relation, writer->has_line) == SP_NULL) {
            sp_span_set(vm, relation, writer->has_line, SP_BOOLEAN(true));
            return sp_span_get(vm, relation, writer->written_id);
        }
    }
    return SP_NULL;
}

static void brat_write_relation(brat_writer *writer, const sp_span *holder, const brat_form *form,
                                sp_value target) {
    sp_value id = brat_relation_id(writer, holder, form, target);
    sp_buffer *body = brat_start_body(writer, form);
    for (int i = 0; i < 2; i++) {
        brat_add(body, " ", form->roles[i]);
        brat_add(body, ":", brat_id(writer, i == 0 ? holder : SP_AS_SPAN(target)));
    }
    brat_end_body(writer, 'R', id);
    sp_buffer_add_byte(writer->out, '\n');
}

/* Writes an attribute, a note or a normalization. */
static void brat_write_value(brat_writer *writer, const sp_span *holder, const brat_form *form,
                             sp_value value) {
    sp_slice text = sp_word_of(sp_to_string(writer->vm, value));
    sp_buffer *body = brat_start_body(writer, form);
    bool altered = false;
    brat_add(body, " ", brat_id(writer, holder));
    if (form->kind != SP_BRAT_NOTE && value != SP_BOOLEAN(true)) {
        sp_buffer_add_byte(body, ' ');
        altered = sp_word_add_line(
            body, form->kind == SP_BRAT_ATTRIBUTE ? text : sp_word_until(&text, ' '));
    }
    brat_end_body(writer, "A#N"[form->kind], SP_NULL);
    if (form->kind != SP_BRAT_ATTRIBUTE) {
        /* A tab is at home in the last column. */
        do {
            sp_buffer_add_byte(writer->out, '\t');
            altered |= sp_word_add_line(writer->out, sp_word_until(&text, '\t'));
        } while (text.size > 0);
    }
    sp_buffer_add_byte(writer->out, '\n');
    writer->altered_notes += altered;
}

/* Whether the item of a field has been written in another way. */
static bool brat_is_structure(const brat_writer *writer, const sp_span *holder, sp_symbol field,
                              sp_value item) {
    char own = brat_id(writer, holder).bytes[0];
    return (field == writer->symbols.event && brat_letter(writer, item) == 'E' &&
            brat_get(writer, SP_AS_SPAN(item), writer->symbols.trigger) == SP_SPAN(holder)) ||
           (field == writer->symbols.relation && brat_letter(writer, item) == 'R') ||
           (field == writer->symbols.trigger && own == 'E') ||
           (field == writer->symbols.second_argument && own == 'R');
}

/* Writes a field's arguments, on their event's line, or else all its other items. */
static void brat_write_field(brat_writer *writer, const sp_span *holder, sp_field field,
                             bool arguments) {
    bool of_event = brat_id(writer, holder).bytes[0] == 'E';
    bool in_equivalence = false;
    sp_value item;
    uint32_t at = 0;
    while (sp_next_collected(field.value, &at, &item)) {
        brat_form form = brat_form_of(writer, field.name, item, of_event);
        if ((form.kind == SP_BRAT_ARGUMENT) != arguments ||
            brat_is_structure(writer, holder, field.name, item))
            continue;
        char letter = brat_letter(writer, item);
        if (item == SP_NULL || SP_IS_SEQUENCE(item) ||
            sp_symbol_name(writer->vm, field.name)->size == 0 ||
            (in_equivalence && form.kind != SP_BRAT_EQUIVALENCE)) {
            writer->lost_fields++;
        } else if (form.kind < SP_BRAT_RELATION) {
            brat_write_value(writer, holder, &form, item);
        } else if (letter != 'T' && letter != 'E') {
            writer->lost_references++;
        } else if (form.kind == SP_BRAT_RELATION) {
            brat_write_relation(writer, holder, &form, item);
        } else if (arguments) {
            sp_buffer_add_byte(writer->out, ' ');
            brat_add_name(writer, writer->out, &form);
            brat_add(writer->out, ":", brat_id(writer, SP_AS_SPAN(item)));
        } else {
            if (!in_equivalence) {
                brat_add(writer->out, "*\t", form.name);
                brat_add(writer->out, " ", brat_id(writer, holder));
            }
            in_equivalence = true;
            brat_add(writer->out, " ", brat_id(writer, SP_AS_SPAN(item)));
        }
    }
    if (in_equivalence)
        sp_buffer_add_byte(writer->out, '\n');
    writer->lost_fields += at == 0 && !arguments;
}

static void brat_write_fields(brat_writer *writer, const sp_span *holder, bool arguments) {
    sp_field field;
    for (uint32_t at = 0; sp_next_written_field(writer->document, holder, &at, &field);)
        if (field.name != writer->symbols.fragments || brat_id(writer, holder).bytes[0] != 'T' ||
            brat_fragments(writer, holder) == SP_NULL)
            brat_write_field(writer, holder, field, arguments);
}

/* A relation's span is written after its first argument, whose fields give the relation's line. */
static void brat_write_span(brat_writer *writer, const sp_span *span) {
    char letter = brat_id(writer, span).bytes[0];
    if (letter == 'T') {
        brat_write_entity(writer, span);
    } else if (letter == 'E') {
        brat_add_type(writer, span);
        brat_add(writer->out, ":",
                 brat_id(writer, SP_AS_SPAN(brat_get(writer, span, writer->symbols.trigger))));
        brat_write_fields(writer, span, true);
        sp_buffer_add_byte(writer->out, '\n');
    } else if (sp_span_get(writer->vm, span, writer->has_line) == SP_NULL) {
        writer->lost_references++;
        return;
    }
    brat_write_fields(writer, span, false);
}

static void brat_take_declarations(brat_writer *writer, sp_value declarations) {
    sp_vm *vm = writer->vm;
    sp_value item;
    for (uint32_t at = 0; sp_next_collected(declarations, &at, &item);) {
        if (SP_TAG(item) != SP_TAG_STRING)
            continue;
        sp_slice text = sp_word_of(SP_AS_STRING(item));
        sp_slice name = sp_word_name(vm, sp_word_next(&text));
        sp_symbol field = sp_intern(vm, name.bytes, name.size);
        if (field > SP_SYMBOL_TYPE)
            sp_span_set(vm, writer->declarations, field,
                        SP_STRING(sp_string_new(vm, text.bytes, text.size)));
    }
}

static void brat_take_document_fields(brat_writer *writer) {
    sp_vm *vm = writer->vm;
    sp_symbol declarations = sp_word_symbol(vm, SP_BRAT_DECLARATIONS);
    sp_symbol id = sp_word_symbol(vm, "id");
    sp_field field;
    for (uint32_t at = 0; sp_next_written_field(writer->document, vm->document, &at, &field);) {
        if (field.name == declarations)
            brat_take_declarations(writer, field.value);
        else
            writer->lost_fields += field.name != id;
    }
    writer->id_of_body =
        SP_AS_SPAN(sp_span_get(vm, vm->document, sp_intern_hidden(vm, SP_BRAT_LINE_IDS)));
    sp_value highest = sp_span_get(vm, vm->document, sp_intern_hidden(vm, SP_BRAT_HIGHEST_ID));
    for (size_t i = 0; i < SP_COUNT(writer->highest_ids); i++)
        writer->highest_ids[i] = SP_AS_INTEGER(highest);
}

void sp_brat_write(sp_document *document) {
    sp_vm *vm = document->vm;
    brat_writer writer = {.document = document, .vm = vm, .out = document->out};
    writer.symbols = sp_brat_intern_symbols(vm);
    writer.written_id = sp_intern_hidden(vm, "brat written id");
    writer.has_line = sp_intern_hidden(vm, "brat has line");
    writer.declarations = sp_span_new(vm, 0, 0);
    brat_take_document_fields(&writer);
    brat_enlist_all(&writer);
    for (size_t i = 0; i < writer.count; i++)
        brat_write_span(&writer, writer.spans[i]);
    /* A reader takes the first U+FEFF for a byte order mark. */
    if (sp_word_skip(&(sp_slice){vm->text.bytes, vm->text.size}, "\xEF\xBB\xBF"))
        sp_buffer_add_text(&document->companion, "\xEF\xBB\xBF");
    sp_buffer_add(&document->companion, vm->text.bytes, vm->text.size);
    sp_document_tally(document, "brat cannot hold a type with no name; annotations left out",
                      writer.nameless);
    sp_document_tally(
        document,
        "brat cannot hold a document's fields, nulls, or empty or nested sequences; left out",
        writer.lost_fields);
    sp_document_tally(document,
                      "brat cannot hold references to spans that it does not write; left out",
                      writer.lost_references);
    sp_document_tally(document, "brat cannot hold line ends in a field; fields given spaces",
                      writer.altered_notes);
}
