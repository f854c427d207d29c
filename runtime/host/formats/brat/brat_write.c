/* Takes a document and gives its `.ann` and `.txt` files, by the correspondence that brat.h lays
 * out. */
#include "runtime/host/formats/brat/brat_plan.h"

#include "runtime/core/text/utf8.h"
#include "runtime/core/values/builtins.h"
#include "runtime/core/values/strings.h"
#include "runtime/host/formats/json/json_value.h"

typedef struct brat_writer {
    sp_brat_plan plan;
    sp_vm *vm;
    sp_buffer *out;
    sp_symbol has_line; /* A hidden field, of a relation whose line is written. */
    uint64_t lost_references, altered_notes, retyped_values, retyped_maps;
} brat_writer;

static void brat_add(sp_buffer *out, const char *before, sp_slice text) {
    sp_buffer_add_text(out, before);
    sp_buffer_add(out, text.bytes, text.size);
}

static void brat_add_type(brat_writer *writer, const sp_span *span) {
    brat_add(writer->out, "", sp_brat_id(&writer->plan, span));
    sp_buffer_add_byte(writer->out, '\t');
    sp_word_add_name(writer->out, sp_word_of(sp_symbol_name(writer->vm, span->type)));
}

/* The entity's fragments, if they are spans that together reach its two ends; else null. */
static sp_value brat_fragments(const brat_writer *writer, const sp_span *entity) {
    sp_value fragments = sp_brat_get(&writer->plan, entity, writer->plan.symbols.fragments);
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

/* Adds a range's offsets to the line and its text to `quoted`. brat wants it cut at line ends, so
 * `Ann\nLee` becomes `0 3;4 7` and `Ann Lee`. */
static void brat_add_range(brat_writer *writer, const sp_span *range, sp_buffer *quoted) {
    const char *at = sp_word_between(writer->vm, range->begin, range->end).bytes;
    bool in_break = false;
    sp_buffer_add_integer(writer->out, range->begin);
    for (int32_t offset = range->begin; offset < range->end; offset++) {
        const char *start = at;
        bool breaks = sp_brat_ends_line(sp_utf8_next(&at));
        if (breaks != in_break)
            sp_buffer_format(writer->out, breaks ? " %d" : ";%d", offset);
        if (!breaks)
            sp_buffer_add(quoted, start, (size_t)(at - start));
        else if (!in_break)
            sp_buffer_add_byte(quoted, ' ');
        in_break = breaks;
    }
    if (in_break)
        sp_buffer_format(writer->out, ";%d", range->end);
    sp_buffer_format(writer->out, " %d", range->end);
}

/* Adds text with a space for each line end and tab, and says whether there was any. */
static bool brat_add_on_one_line(sp_buffer *out, sp_slice text) {
    bool altered = false;
    for (const char *at = text.bytes; at < text.bytes + text.size;) {
        uint32_t character = sp_utf8_next(&at);
        bool breaks = character == '\t' || sp_brat_ends_line(character);
        sp_buffer_add_code_point(out, breaks ? ' ' : character);
        altered |= breaks;
    }
    return altered;
}

/* A Map is written as the text of its JSON. */
static sp_slice brat_text_of(brat_writer *writer, sp_value value) {
    sp_vm *vm = writer->vm;
    if (SP_TAG(value) != SP_TAG_MAP)
        return sp_word_of(sp_to_string(vm, value));
    sp_buffer_clear(&vm->work);
    sp_json_add_outline(&vm->work, &(sp_selection){.vm = vm}, value);
    return sp_scratch_text(vm, sp_work_text(vm));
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

static void brat_add_name(brat_writer *writer, sp_buffer *out, const sp_brat_form *form) {
    if (form->name.size > 0)
        brat_add(out, "", form->name);
    else
        sp_word_add_name(out, sp_field_spelling(writer->vm, form->field, ""));
}

/* Starts the second column of a line, in the machine's work buffer. */
static sp_buffer *brat_start_body(brat_writer *writer, const sp_brat_form *form) {
    sp_buffer_clear(&writer->vm->work);
    brat_add_name(writer, &writer->vm->work, form);
    return &writer->vm->work;
}

/* Writes the line up to the end of its second column. `span` is what it stands for, or NULL. */
static void brat_end_body(brat_writer *writer, char letter, const sp_span *span) {
    sp_slice body = sp_word_of(sp_string_from_buffer(writer->vm, &writer->vm->work));
    brat_add(writer->out, "",
             span != NULL ? sp_brat_id(&writer->plan, span)
                          : sp_brat_line_id(&writer->plan, letter, body));
    brat_add(writer->out, "\t", body);
}

static void brat_write_relation(brat_writer *writer, const sp_span *holder,
                                const sp_brat_form *form, sp_value target) {
    sp_vm *vm = writer->vm;
    sp_slice type =
        form->name.size > 0 ? sp_word_name(vm, form->name) : sp_field_spelling(vm, form->field, "");
    sp_span *relation = sp_brat_take_relation(&writer->plan, holder, SP_AS_SPAN(target), type);
    if (relation != NULL)
        sp_span_set(vm, relation, writer->has_line, SP_BOOLEAN(true));
    sp_buffer *body = brat_start_body(writer, form);
    for (int i = 0; i < 2; i++) {
        brat_add(body, " ", form->roles[i]);
        brat_add(body, ":", sp_brat_id(&writer->plan, i == 0 ? holder : SP_AS_SPAN(target)));
    }
    brat_end_body(writer, 'R', relation);
    sp_buffer_add_byte(writer->out, '\n');
}

/* Writes an attribute, a note or a normalization. */
static void brat_write_value(brat_writer *writer, const sp_span *holder, const sp_brat_form *form,
                             sp_value value) {
    static const char letters[] = {
        [SP_BRAT_ATTRIBUTE] = 'A', [SP_BRAT_NOTE] = '#', [SP_BRAT_NORMALIZATION] = 'N'};
    sp_slice text = brat_text_of(writer, value);
    sp_buffer *body = brat_start_body(writer, form);
    bool altered = false;
    brat_add(body, " ", sp_brat_id(&writer->plan, holder));
    if (form->kind != SP_BRAT_NOTE && value != SP_BOOLEAN(true)) {
        sp_buffer_add_byte(body, ' ');
        altered = brat_add_on_one_line(
            body, form->kind == SP_BRAT_ATTRIBUTE ? text : sp_word_until(&text, ' '));
    }
    brat_end_body(writer, letters[form->kind], NULL);
    if (form->kind != SP_BRAT_ATTRIBUTE) {
        /* The last column may hold tabs. */
        do {
            sp_buffer_add_byte(writer->out, '\t');
            altered |= brat_add_on_one_line(writer->out, sp_word_until(&text, '\t'));
        } while (text.size > 0);
    }
    sp_buffer_add_byte(writer->out, '\n');
    writer->altered_notes += altered;
    if (SP_TAG(value) == SP_TAG_MAP)
        writer->retyped_maps++;
    else if (value != SP_BOOLEAN(true) || form->kind != SP_BRAT_ATTRIBUTE)
        writer->retyped_values += SP_TAG(value) != SP_TAG_STRING;
}

/* Whether the item of a field has been written in another way. */
static bool brat_is_structure(const brat_writer *writer, const sp_span *holder, sp_symbol field,
                              sp_value item) {
    char own = sp_brat_id(&writer->plan, holder).bytes[0];
    return (field == writer->plan.symbols.event && sp_brat_letter(&writer->plan, item) == 'E' &&
            sp_brat_get(&writer->plan, SP_AS_SPAN(item), writer->plan.symbols.trigger) ==
                SP_SPAN(holder)) ||
           (field == writer->plan.symbols.relation && sp_brat_letter(&writer->plan, item) == 'R') ||
           (field == writer->plan.symbols.trigger && own == 'E') ||
           (field == writer->plan.symbols.second_argument && own == 'R');
}

/* Writes a field's arguments, on their event's line, or else all its other items. */
static void brat_write_field(brat_writer *writer, const sp_span *holder, sp_field field,
                             bool arguments) {
    bool of_event = sp_brat_id(&writer->plan, holder).bytes[0] == 'E';
    bool in_equivalence = false;
    sp_value item;
    uint32_t at = 0;
    while (sp_next_collected(field.value, &at, &item)) {
        sp_brat_form form = sp_brat_form_of(&writer->plan, field.name, item, of_event);
        if ((form.kind == SP_BRAT_ARGUMENT) != arguments ||
            brat_is_structure(writer, holder, field.name, item))
            continue;
        char letter = sp_brat_letter(&writer->plan, item);
        if (item == SP_NULL || SP_IS_SEQUENCE(item) ||
            sp_symbol_name(writer->vm, field.name)->size == 0 ||
            (in_equivalence && form.kind != SP_BRAT_EQUIVALENCE)) {
            writer->plan.lost_fields++;
        } else if (form.kind < SP_BRAT_RELATION) {
            brat_write_value(writer, holder, &form, item);
        } else if (letter != 'T' && letter != 'E') {
            writer->lost_references++;
        } else if (form.kind == SP_BRAT_RELATION) {
            brat_write_relation(writer, holder, &form, item);
        } else if (arguments) {
            sp_buffer_add_byte(writer->out, ' ');
            brat_add_name(writer, writer->out, &form);
            brat_add(writer->out, ":", sp_brat_id(&writer->plan, SP_AS_SPAN(item)));
        } else {
            if (!in_equivalence) {
                brat_add(writer->out, "*\t", form.name);
                brat_add(writer->out, " ", sp_brat_id(&writer->plan, holder));
            }
            in_equivalence = true;
            brat_add(writer->out, " ", sp_brat_id(&writer->plan, SP_AS_SPAN(item)));
        }
    }
    if (in_equivalence)
        sp_buffer_add_byte(writer->out, '\n');
    writer->plan.lost_fields += at == 0 && !arguments;
}

static void brat_write_fields(brat_writer *writer, const sp_span *holder, bool arguments) {
    sp_field field;
    for (uint32_t at = 0; sp_next_written_field(writer->plan.document, holder, &at, &field);)
        if (field.name != writer->plan.symbols.fragments ||
            sp_brat_id(&writer->plan, holder).bytes[0] != 'T' ||
            brat_fragments(writer, holder) == SP_NULL)
            brat_write_field(writer, holder, field, arguments);
}

/* A relation's span is written after its first argument, whose fields give the relation's line. */
static void brat_write_span(brat_writer *writer, const sp_span *span) {
    char letter = sp_brat_id(&writer->plan, span).bytes[0];
    if (letter == 'T') {
        brat_write_entity(writer, span);
    } else if (letter == 'E') {
        brat_add_type(writer, span);
        brat_add(writer->out, ":",
                 sp_brat_id(&writer->plan, SP_AS_SPAN(sp_brat_get(&writer->plan, span,
                                                                  writer->plan.symbols.trigger))));
        brat_write_fields(writer, span, true);
        sp_buffer_add_byte(writer->out, '\n');
    } else if (sp_span_get(writer->vm, span, writer->has_line) == SP_NULL) {
        writer->lost_references++;
        return;
    }
    brat_write_fields(writer, span, false);
}

void sp_brat_write(sp_document *document) {
    sp_vm *vm = document->vm;
    brat_writer writer = {
        .vm = vm, .out = document->out, .has_line = sp_intern_hidden(vm, "brat has line")};
    sp_brat_make_plan(document, &writer.plan);
    for (size_t i = 0; i < writer.plan.count; i++)
        brat_write_span(&writer, writer.plan.spans[i]);
    /* A reader takes the first U+FEFF for a byte order mark. */
    if (sp_word_skip(&(sp_slice){vm->text.bytes, vm->text.size}, "\xEF\xBB\xBF"))
        sp_buffer_add_text(&document->companion_text, "\xEF\xBB\xBF");
    sp_buffer_add(&document->companion_text, vm->text.bytes, vm->text.size);
    sp_document_tally(document, "brat cannot hold a type with no name; annotations left out",
                      writer.plan.nameless);
    sp_document_tally(
        document,
        "brat cannot hold a document's fields, nulls, or empty or nested sequences; left out",
        writer.plan.lost_fields);
    sp_document_tally(document,
                      "brat cannot hold references to spans that it does not write; left out",
                      writer.lost_references);
    sp_document_tally(document, "brat cannot hold line ends in a field; fields given spaces",
                      writer.altered_notes);
    sp_document_tally(document, "brat cannot hold numbers or false; values written as Strings",
                      writer.retyped_values);
    sp_document_tally(document, "brat cannot hold Maps; written as notes that hold their JSON",
                      writer.retyped_maps);
}
