// By convention PR6 is the stack frame and PR4 the linkage section. Other registers are followed
// through straight code, from the loads that give them the argument list or an outer frame.
//
// A quick block has no frame: its variables lie in that of its owner, which need not be the block
// around it. The code shows which is which. A block that pushes a frame owns it, a quick begin
// block shares its parent's, and a quick procedure shares its caller's.
#include "writers/disasm/multics/frames.h"

#include "formats/multics/code/operators.h"
#include "formats/multics/host/host.h"
#include "ir/support/text.h"

#include <inttypes.h>

enum { LINKAGE_REGISTER = 4, FRAME_REGISTER = 6, STACK_REGISTER = 7, LINKAGE_HEADER = 8 * WORD };

// The words of a frame that hold pointers.
enum {
    FRAME_OPERATORS_OR_LINKAGE = 24,
    FRAME_ARGUMENTS = 26,
    FRAME_STATIC = 28,
    FRAME_DISPLAY = 32,
    FRAME_LINKAGE = 36,
};

enum pointee { TO_UNKNOWN, TO_FRAME, TO_ARGUMENTS, TO_LINKAGE, TO_STATIC };

struct pointer {
    enum pointee to;
    const struct scope *owner; // of the frame or the argument list, if it is known
};

struct frames {
    struct atlas *atlas;
    const struct section *section, *linkage, *statics;
    struct map hosts;         // scope -> itself if it has a frame, or else one that shares it
    struct places prologues;  // code that runs for a scope before its first statement
    struct places variables;  // in an owner's frame
    struct places pointers;   // there, to parameters and to variables of adjustable size
    struct places parameters; // the pointers of an owner's argument list
    struct pointer registers[POINTER_REGISTERS];
    bool assembled; // the present instruction is not a compiler's
};

static const struct scope *frame_owner(const struct frames *frames, const struct scope *scope)
{
    for (unsigned steps = 0; scope && steps < NESTING_LIMIT; steps++) {
        const struct scope *host = map_find_pointer(&frames->hosts, scope);
        if (host == scope)
            return scope;
        // A procedure that no quick call reaches has a frame, however it was made.
        if (!host && scope->kind == SCOPE_PROCEDURE)
            return scope;
        scope = host ? host : scope->parent;
    }
    return NULL;
}

static const struct scope *running_scope(const struct frames *frames, int64_t at)
{
    const struct place *prologue = place_around(&frames->prologues, frames->section, at * WORD);
    return prologue ? prologue->entity : scope_at(frames->atlas, frames->section, at * WORD);
}

// Gives the code from `at` up to the next scope's to that scope, which it returns.
static const struct scope *add_prologue(struct frames *frames, int64_t at)
{
    const struct place *next = place_after(&frames->atlas->scopes, frames->section, at * WORD);
    if (next)
        add_place(&frames->prologues, frames->section,
                  (struct place){at * WORD, next->offset - at * WORD, .entity = next->entity});
    return next ? next->entity : NULL;
}

static void find_host(struct frames *frames, int64_t at)
{
    const struct section *section = frames->section;
    const struct scope *scope = scope_at(frames->atlas, section, at * WORD);
    if (!scope)
        return;
    struct instruction call = decode_instruction(image_unit(&section->contents, at));
    if (pushes_frame(section, at)) {
        // Only a begin block's push is among the statements of the block around it.
        bool begins = call.address.pointer_register == OPERATOR_REGISTER;
        const struct scope *pushed = begins ? add_prologue(frames, at + 1) : scope;
        if (pushed)
            map_set_pointer(&frames->hosts, pushed, (void *)pushed);
    }
    int64_t target = addressed_word(section, at, call.address);
    const struct scope *callee =
        target < 0 ? NULL : scope_at(frames->atlas, section, target * WORD);
    if (!callee || callee == scope)
        return;
    if (call.opcode->use == USE_CALL && target < at)
        add_prologue(frames, target); // which all entries of a procedure share
    if (call.opcode->use == USE_CALL_POINTER && !map_find_pointer(&frames->hosts, callee))
        map_set_pointer(&frames->hosts, callee, (void *)scope);
}

static bool in_own_frame(const struct expr *location, enum expr_op op)
{
    return expr_is(location, op) && location->n[0] == 0;
}

static void place_variables(struct frames *frames, const struct scope *scope)
{
    const struct scope *owner = frame_owner(frames, scope);
    if (!owner)
        return;
    EACH (variable, scope->variables) {
        const struct expr *at = variable->location;
        // A varying string's address is a word before the one that is passed.
        if (expr_is(at, EXPR_ADD) || expr_is(at, EXPR_SUBTRACT))
            at = variable->kind == VARIABLE_PARAMETER ? at->a : NULL;
        if (!at || variable->storage == STORAGE_BASED)
            continue;
        if (in_own_frame(at, EXPR_FRAME))
            add_variable_place(frames->atlas, &frames->variables, owner, at->n[1], variable);
        else if (at->op == EXPR_POINTER && in_own_frame(at->a, EXPR_FRAME))
            add_place(&frames->pointers, owner,
                      (struct place){at->a->n[1], .name = variable->name});
        else if (in_own_frame(at, EXPR_ARGUMENT) && owner == scope)
            add_place(&frames->parameters, owner, (struct place){at->n[1], .name = variable->name});
    }
}

static void forget_registers(struct frames *frames)
{
    for (int i = 0; i < POINTER_REGISTERS; i++)
        frames->registers[i] =
            (struct pointer){.to = i == LINKAGE_REGISTER ? TO_LINKAGE : TO_UNKNOWN};
}

struct frames *frames_new(struct atlas *atlas, const struct section *section, const uint8_t *roles)
{
    struct places empty = {.spaces.job = atlas->job};
    struct frames *frames = NEW(atlas->job, struct frames);
    *frames = (struct frames){
        .atlas = atlas,
        .section = section,
        .linkage = find_section(atlas->module, "linkage"),
        .statics = find_section(atlas->module, "static"),
        .hosts.job = atlas->job,
        .prologues = empty,
        .variables = empty,
        .pointers = empty,
        .parameters = empty,
    };
    for (size_t at = 0; at < section->contents.count; at++)
        if (roles[at] == ROLE_INSTRUCTION)
            find_host(frames, at);
    struct place_run scopes = places_within(&atlas->scopes, section, 0, section->size);
    for (size_t i = 0; i < scopes.count; i++)
        place_variables(frames, scopes.items[i].entity);
    forget_registers(frames);
    return frames;
}

void begin_instruction(struct frames *frames, int64_t at)
{
    const struct scope *scope = running_scope(frames, at);
    const struct unit *unit = unit_at(frames->atlas, frames->section, at * WORD);
    frames->registers[FRAME_REGISTER] = (struct pointer){TO_FRAME, frame_owner(frames, scope)};
    frames->assembled = unit && unit->language == LANGUAGE_ASSEMBLER;
}

static struct pointer loaded_pointer(const struct frames *frames,
                                     const struct instruction *instruction)
{
    const struct address *from = &instruction->address;
    struct pointer unknown = {TO_UNKNOWN, NULL};
    if (from->base != BASE_REGISTER)
        return unknown;
    struct pointer base = frames->registers[from->pointer_register];
    if (instruction->changed_register == LINKAGE_REGISTER &&
        from->pointer_register == STACK_REGISTER && frames->assembled)
        return (struct pointer){TO_LINKAGE, NULL}; // from the stack header's table, as getlp does
    if (base.to != TO_FRAME || from->indexed)
        return unknown;
    if (instruction->opcode->use == USE_SET_POINTER && from->offset == FRAME_STATIC)
        return (struct pointer){TO_STATIC, NULL};
    if (instruction->opcode->use != USE_POINT || !from->indirect)
        return unknown;
    if (from->offset == (frames->assembled ? FRAME_OPERATORS_OR_LINKAGE : FRAME_LINKAGE))
        return (struct pointer){TO_LINKAGE, NULL};
    if (from->offset == FRAME_ARGUMENTS)
        return (struct pointer){TO_ARGUMENTS, base.owner};
    if (from->offset == FRAME_DISPLAY && base.owner)
        return (struct pointer){TO_FRAME, frame_owner(frames, base.owner->parent)};
    return unknown;
}

void end_instruction(struct frames *frames, const struct instruction *instruction)
{
    enum use use = instruction->opcode->use;
    if (use == USE_JUMP || use == USE_CALL_POINTER)
        forget_registers(frames);
    else if (instruction->changed_register != NO_REGISTER)
        frames->registers[instruction->changed_register] = loaded_pointer(frames, instruction);
}

static const char *link_name(const struct frames *frames, int64_t offset)
{
    const struct place *link = place_at(&frames->atlas->relocations, frames->linkage, offset);
    const struct relocation *relocation = link ? link->entity : NULL;
    if (!relocation || relocation->kind != RELOCATION_LINK || !link->name)
        return NULL;
    if (!relocation->addend)
        return brief(frames->atlas->job, link->name);
    return format_text(frames->atlas->job, "%s%+" PRId64, brief(frames->atlas->job, link->name),
                       relocation->addend);
}

// Whether static storage has a pointer of its own, rather than following the linkage header.
static bool static_is_separate(const struct frames *frames)
{
    return !frames->linkage || !frames->statics ||
           frames->statics->address != frames->linkage->address + LINKAGE_HEADER;
}

static const char *name_of(const struct frames *frames, const struct place *place)
{
    return place ? brief(frames->atlas->job, place->name) : NULL;
}

const char *based_name(struct frames *frames, struct address address)
{
    struct pointer base = frames->registers[address.pointer_register];
    int64_t at = address.offset * WORD + address.bit;
    const char *name = NULL;
    if (address.indexed)
        return NULL;
    switch (base.to) {
    case TO_FRAME:
        name =
            address.indirect ? name_of(frames, place_at(&frames->pointers, base.owner, at)) : NULL;
        return name
                   ? name
                   : variable_name(frames->atlas, &frames->variables, base.owner, at, address.size);
    case TO_ARGUMENTS: // two words for each, after a header of two
        return address.offset % 2
                   ? NULL
                   : name_of(frames, place_at(&frames->parameters, base.owner, address.offset / 2));
    case TO_LINKAGE:
        if ((name = link_name(frames, at)) || static_is_separate(frames))
            return name;
        return place_name(frames->atlas, frames->statics, at - LINKAGE_HEADER, address.size);
    case TO_STATIC:
        at -= static_is_separate(frames) ? 0 : LINKAGE_HEADER;
        return place_name(frames->atlas, frames->statics, at, address.size);
    default:
        if (frames->assembled && address.pointer_register == STACK_REGISTER && address.indirect)
            return stack_operator_name(address.offset);
        return NULL;
    }
}
