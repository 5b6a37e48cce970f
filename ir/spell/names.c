#include "ir/spell/names.h"

#include "ir/model.h"

#include <string.h>

const char *const section_kind_names[] = {
    [SECTION_CODE] = "code",
    [SECTION_DATA] = "data",
    [SECTION_CONSTANT] = "constant",
    [SECTION_TABLE] = "table",
    NULL,
};

const char *const symbol_kind_names[] = {
    [SYMBOL_PLAIN] = "plain",   [SYMBOL_FUNCTION] = "function", [SYMBOL_OBJECT] = "object",
    [SYMBOL_MODULE] = "module", [SYMBOL_TYPE] = "type",         NULL,
};

const char *const symbol_binding_names[] = {
    [BINDING_GLOBAL] = "global",
    [BINDING_LOCAL] = "local",
    [BINDING_WEAK] = "weak",
    NULL,
};

const char *const symbol_place_names[] = {
    [PLACE_SECTION] = "section",
    [PLACE_UNDEFINED] = "undefined",
    [PLACE_NOWHERE] = "nowhere",
    [PLACE_ABSOLUTE] = "absolute",
    [PLACE_COMMON] = "common",
    [PLACE_DUMMY] = "dummy",
    NULL,
};

const char *const relocation_kind_names[] = {
    [RELOCATION_ADDRESS] = "address",
    [RELOCATION_CALL] = "call",
    [RELOCATION_OFFSET] = "offset",
    [RELOCATION_RELATIVE] = "relative",
    [RELOCATION_DUMMY_OFFSET] = "dummy_offset",
    [RELOCATION_DUMMY_LENGTH] = "dummy_length",
    [RELOCATION_LINK] = "link",
    [RELOCATION_RECORD] = "record",
    NULL,
};

const char *const scope_kind_names[] = {
    [SCOPE_PROCEDURE] = "procedure", [SCOPE_BLOCK] = "block", [SCOPE_WITH] = "with",
    [SCOPE_MODULE] = "module",       [SCOPE_UNIT] = "unit",   NULL,
};

const char *const language_names[] = {
    [LANGUAGE_UNKNOWN] = "unknown",
    [LANGUAGE_PL1] = "pl1",
    [LANGUAGE_FORTRAN] = "fortran",
    [LANGUAGE_PASCAL] = "pascal",
    [LANGUAGE_COBOL] = "cobol",
    [LANGUAGE_ALGOL] = "algol",
    [LANGUAGE_MESA] = "mesa",
    [LANGUAGE_ASSEMBLER] = "assembler",
    [LANGUAGE_C] = "c",
    [LANGUAGE_BCPL] = "bcpl",
    [LANGUAGE_LISP] = "lisp",
    [LANGUAGE_BASIC] = "basic",
    NULL,
};

const char *const type_kind_names[] = {
    [TYPE_OPAQUE] = "opaque",       [TYPE_INTEGER] = "integer",
    [TYPE_FLOAT] = "float",         [TYPE_DECIMAL] = "decimal",
    [TYPE_BOOLEAN] = "boolean",     [TYPE_CHARACTER] = "character",
    [TYPE_STRING] = "string",       [TYPE_BITS] = "bits",
    [TYPE_PICTURE] = "picture",     [TYPE_POINTER] = "pointer",
    [TYPE_OFFSET] = "offset",       [TYPE_LABEL] = "label",
    [TYPE_PROCEDURE] = "procedure", [TYPE_AREA] = "area",
    [TYPE_FILE] = "file",           [TYPE_DESCRIPTOR] = "descriptor",
    [TYPE_RECORD] = "record",       [TYPE_VARIANTS] = "variants",
    [TYPE_ARRAY] = "array",         [TYPE_ENUMERATION] = "enumeration",
    [TYPE_SUBRANGE] = "subrange",   [TYPE_SET] = "set",
    [TYPE_ALIAS] = "alias",         NULL,
};

const char *const variable_kind_names[] = {
    [VARIABLE_DATA] = "data",     [VARIABLE_PARAMETER] = "parameter",
    [VARIABLE_RESULT] = "result", [VARIABLE_CONSTANT] = "constant",
    [VARIABLE_LABEL] = "label",   [VARIABLE_ENTRY] = "entry",
    [VARIABLE_TYPE] = "type",     [VARIABLE_MEMBER] = "member",
    [VARIABLE_ARM] = "arm",       NULL,
};

const char *const storage_names[] = {
    [STORAGE_NONE] = "none",
    [STORAGE_AUTOMATIC] = "automatic",
    [STORAGE_STATIC] = "static",
    [STORAGE_EXTERNAL] = "external",
    [STORAGE_BASED] = "based",
    [STORAGE_CONTROLLED] = "controlled",
    NULL,
};

const char *const passing_names[] = {
    [PASSING_UNKNOWN] = "unknown",
    [PASSING_VALUE] = "value",
    [PASSING_REFERENCE] = "reference",
    [PASSING_NAME] = "name",
    NULL,
};

int name_index(const char *const *names, const char *name)
{
    for (int i = 0; names[i]; i++)
        if (!strcmp(names[i], name))
            return i;
    return -1;
}
