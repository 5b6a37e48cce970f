// Each language's operators, in the order of its transfer vector. PL/I and FORTRAN share theirs.
#include "formats/multics/code/operators.h"

enum { PL1_VECTOR = 361, PASCAL_VECTOR = -30 }; // the offsets at which those vectors begin

// clang-format off

// These few are short enough to stand among the constants before the vector.
static const char *const pl1_direct[PL1_VECTOR] = {
    [306] = "fx1_to_fx2", [309] = "fx1_to_fl2", [310] = "fx2_to_fl2", [314] = "reset_stack",
    [316] = "r_l_a", [319] = "r_g_s", [323] = "r_g_a", [327] = "r_l_s", [330] = "r_e_as",
    [333] = "r_ne_as", [336] = "r_le_a", [340] = "r_ge_s", [343] = "r_ge_a", [346] = "r_le_s",
    [352] = "set_stack",
};

static const char *const pl1[] = {
    "alloc_char_temp", "alloc_bit_temp", "alloc_temp", "realloc_char_temp", "realloc_bit_temp",
    "save_string", "pk_to_unpk", "unpk_to_pk", "move_chars", "move_chars_aligned", "move_bits",
    "move_bits_aligned", "chars_move", "chars_move_aligned", "bits_move", "bits_move_aligned",
    "move_not_bits", "move_not_bits_aligned", "ext_and_1", "ext_and_2", "comp_bits", "cpbs3",
    "cpbs3_aligned", "cpbs4", "cpcs_ext1", "cpcs_ext2", "cpbs_ext1", "cpbs_ext2", "store_string",
    "cat_realloc_chars", "cat_realloc_bits", "cp_chars", "cp_chars_aligned", "cp_bits",
    "cp_bits_aligned", "enter_begin_block", "leave_begin_block", "call_ent_var_desc",
    "call_ent_var", "call_ext_in_desc", "call_ext_in", "call_ext_out_desc", "call_ext_out",
    "call_int_this_desc", "call_int_this", "call_int_other_desc", "call_int_other",
    "begin_return_mac", "return_mac", "cat_move_chars", "cat_move_chars_aligned", "cat_move_bits",
    "cat_move_bits_aligned", "cat_chars", "cat_chars_aligned", "cat_bits", "cat_bits_aligned",
    "set_chars", "set_chars_aligned", "set_bits", "set_bits_aligned", "and_bits",
    "and_bits_aligned", "or_bits", "or_bits_aligned", "move_label_var", "make_label_var",
    "fl2_to_fx1", "fl2_to_fx2", "longbs_to_fx2", "tra_ext_1", "tra_ext_2", "alloc_auto_adj",
    "longbs_to_bs18", "stac_mac", "sign_mac", "bound_ck_signal", "trans_sign_fx1", "trans_sign_fl",
    "copy_words", "mpfx2", "mpfx3", "copy_const", "copy_const_vt", "sr_check", "chars_move_vt",
    "chars_move_vta", "bits_move_vt", "bits_move_vta", "mdfl1", "mdfl2", "mdfx1", "mdfx2", "mdfx3",
    "mdfx4", "copy_double", "string_store", "get_chars", "get_bits", "pad_chars", "pad_bits",
    "signal_op", "enable_op", "index_chars", "index_chars_aligned", "index_bits",
    "index_bits_aligned", "exor_bits", "exor_bits_aligned", "set_bits_co", "set_bits_ho",
    "set_chars_co", "set_chars_ho", "string_store_co", "string_store_ho", "get_chars_co",
    "get_chars_ho", "get_bits_co", "get_bits_ho", "and_bits_co", "and_bits_ho", "or_bits_co",
    "or_bits_ho", "exor_bits_co", "exor_bits_ho", "cat_move_bits_co", "cat_move_bits_ho",
    "move_not_bits_co", "move_not_bits_ho", "move_bits_co", "move_bits_ho", "move_chars_co",
    "move_chars_ho", "cat_move_chars_co", "cat_move_chars_ho", "cat_chars_co", "cat_chars_ho",
    "cat_bits_co", "cat_bits_ho", "io_signal", "index_cs_1", "index_cs_1_aligned", "fort_mdfl1",
    "rfb1_to_cflb1", "rfb2_to_cflb1", "mpcfl1_1", "mpcfl1_2", "dvcfl1_1", "dvcfl1_2",
    "chars_move_vt_co", "chars_move_vt_ho", "chars_move_co", "chars_move_ho", "bits_move_vt_co",
    "bits_move_vt_ho", "bits_move_co", "bits_move_ho", "cp_chars_co", "cp_chars_ho", "cp_bits_co",
    "cp_bits_ho", "cpbs3_co", "cpbs3_ho", "shorten_stack", "zero_bits", "zero_bits_aligned",
    "zero_bits_co", "zero_bits_ho", "blank_chars", "blank_chars_aligned", "blank_chars_co",
    "blank_chars_ho", "index_chars_co", "index_chars_ho", "index_bits_co", "index_bits_ho",
    "index_cs_1_co", "index_cs_1_ho", "index_bs_1", "index_bs_1_aligned", "index_bs_1_co",
    "index_bs_1_ho", "shift_bo", "return_words", "return_bits", "return_bits_co", "return_bits_ho",
    "return_bits_al", "ext_entry", "ext_entry_desc", "int_entry", "int_entry_desc", "val_entry",
    "val_entry_desc", "get_chars_aligned", "get_bits_aligned", "fetch_chars", "fetch_bits",
    "get_terminate", "put_terminate", "put_data_aligned", "get_list_aligned", "get_edit_aligned",
    "put_list_aligned", "put_edit_aligned", "stream_prep", "record_io", "open_file", "close_file",
    "put_data", "put_data_co", "put_data_ho", "get_list", "get_list_co", "get_list_ho", "get_edit",
    "get_edit_co", "get_edit_ho", "put_list", "put_list_co", "put_list_ho", "put_edit",
    "put_edit_co", "put_edit_ho", "suffix_cs", "suffix_bs", "fl2_to_fxscaled", "trunc_fx1",
    "trunc_fx2", "ceil_fx1", "ceil_fx2", "ceil_fl", "floor_fx1", "floor_fx2", "floor_fl",
    "trunc_fl", "round_fx1", "round_fx2", "repeat", "make_bit_table", "make_bit_table_al",
    "make_bit_table_co", "make_bit_table_ho", "verify", "verify_al", "verify_co", "verify_ho",
    "const_verify", "const_verify_al", "const_verify_co", "const_verify_ho", "reverse_cs",
    "reverse_bs", "form_bit_table", "form_bit_table_co", "form_bit_table_ho", "form_bit_table_al",
    "chars_move_ck", "chars_move_ck_co", "chars_move_ck_ho", "chars_move_ck_al", "bits_move_ck",
    "bits_move_ck_co", "bits_move_ck_ho", "bits_move_ck_al", "size_check_fx1", "size_check_fx2",
    "signal_stringsize", "suffix_cs_ck", "suffix_bs_ck", "pointer_hard", "alm_call", "alm_push",
    "alm_return", "alm_return_no_pop", "alm_entry", "packed_to_bp", "return_chars",
    "return_chars_co", "return_chars_ho", "return_chars_aligned", "rpd_odd_lp_bp", "rpd_odd_bp_lp",
    "rpd_even_lp_bp", "rpd_even_bp_lp", "offset_easy", "offset_easy_pk", "offset_hard",
    "offset_hard_pk", "pointer_hard_pk", "pointer_easy", "pointer_easy_pk", "round_fl",
    "enable_file", "revert_file", "alloc_block", "free_block", "push_ctl_data", "push_ctl_desc",
    "pop_ctl_data", "pop_ctl_desc", "allocation", "set_chars_eis", "set_bits_eis",
    "index_chars_eis", "index_bits_eis", "index_cs_1_eis", "index_bs_1_eis", "return_chars_eis",
    "return_bits_eis", "put_data_eis", "put_format_", "put_list_eis", "put_format_", "get_list_eis",
    "verify_eis", "search_eis", "fortran_read", "fortran_write", "fortran_manip",
    "fortran_scalar_xmit", "fortran_array_xmit", "fortran_terminate", "real_to_real_round_",
    "real_to_real_truncate_", "any_to_any_round_", "any_to_any_truncate_", "unpack_picture",
    "pack_picture", "divide_fx1", "divide_fx2", "divide_fx3", "divide_fx4", "scaled_mod_fx1",
    "scaled_mod_fx2", "scaled_mod_fx3", "scaled_mod_fx4", "translate_2", "translate_3",
    "square_root_", "sine_radians_", "sine_degrees_", "cosine_radians_", "cosine_degrees_",
    "tangent_radians_", "tangent_degrees_", "arc_sine_radians_", "arc_sine_degrees_",
    "arc_cosine_radians_", "arc_cosine_degrees_", "arc_tangent_radians_", "arc_tangent_degrees_",
    "log_base_2_", "log_base_e_", "log_base_10_", "exponential_", "double_square_root_",
    "double_sine_radians_", "double_sine_degrees_", "double_cosine_radians_",
    "double_cosine_degrees_", "double_tangent_radians_", "double_tangent_degrees_",
    "double_arc_sine_radians_", "double_arc_sine_degrees_", "double_arc_cosine_radians_",
    "double_arc_cosine_degrees_", "double_arc_tan_radians_", "double_arc_tan_degrees_",
    "double_log_base_2_", "double_log_base_e_", "double_log_base_10_", "double_exponential_",
    "arc_tangent_radians_2_", "arc_tangent_degrees_2_", "double_arc_tan_radians_2_",
    "double_arc_tan_degrees_2_", "integer_power_single_", "integer_power_double_",
    "double_power_single_", "double_power_double_", "double_power_integer_", "single_power_single_",
    "single_power_integer_", "integer_power_integer_", "signal_size", "ss_ext_entry",
    "ss_ext_entry_desc", "ss_int_entry", "ss_int_entry_desc", "ss_val_entry", "ss_val_entry_desc",
    "mpcdec", "dvcdec", "dvrcdec", "ceil", "floor", "sign", "cabs", "truncate", "mod",
    "set_support", "div_4_cplx_ops", "fetch_chars_eis", "signal_stringrange",
    "ss_enter_begin_block", "put_field", "put_field_chk", "put_control", "op_alloc_",
    "alloc_storage", "op_freen_", "op_empty_", "cabs", "ccos", "cexp", "clog", "csin", "csqrt",
    "tanh", "dmod", "cmpx_p_cmpx", "get_math_entry", "fortran_pause", "fortran_stop",
    "fortran_chain", "long_profile", "index_before_cs", "index_before_bs", "index_after_cs",
    "index_after_bs", "index_before_bs_1", "index_after_bs_1", "verify_for_ltrim",
    "verify_for_rtrim", "stacq_mac", "clock_mac", "vclock_mac", "ftn_open_element",
    "ftn_get_area_ptr", "stop", "return_main", "set_main_flag", "begin_return_main",
    "size_check_uns_fx1", "size_check_uns_fx2", "fortran_end", "fort_dmod", "ix_rev_chars",
    "verify_rev_chars", "search_rev_chars", "shorten_stack_protect_ind", "save_stack_quick",
    "restore_stack_quick", "dtanh", "sinh", "dsinh", "cosh", "dcosh", "nearest_whole_number",
    "nearest_integer", "ftn_inquire_element", "mpy_overflow_check", "fort_return_mac",
    "fort_cleanup", "fort_storage", "enter_BFP_mode", "enter_HFP_mode",
};

static const char *const pascal[] = {
    "restor_prev_mo", "exit", "simone_ext_entry", "simone_pure_entry", "randint", "negexp",
    "normal", "uniform", "monitor_wait_sons", "terminate", "vtime", "priority", "length", "empty",
    "wait", "signal", "free_exclusion", "get_exclusion", "init_condition", "initialize_monitor",
    "initialize_module", "save_arg_list", "hold", "process_return", "process_wait_sons",
    "active_process_queing", "process_entry", "simone_int_return", "simone_int_entry",
    "simone_main_entry", "old_MAIN_entry", "old_int_entry", "old_ext_entry", "go_to_exit_ext",
    "old_SIN", "old_COS", "old_LOG", "old_EXP", "old_SQRT", "old_ATAN", "old_LOG10", "RESET_file",
    "REWRITE", "close", "READ_text", "READ_sequential", "READLN", "WRITE_text", "WRITE_sequential",
    "WRITELN", "PAGE", "PUT_text", "PUT_sequential", "GET_text", "GET_sequential", "go_to_exit",
    "NEW", "DISPOSE", "RESET_area", "old_TRUNC", "old_ROUND", "int_A_to_real", "int_Q_to_real",
    "PUT_direct", "GET_direct", "open_update", "fconnect", "fclose", "int_check_error",
    "int_return", "ext_return", "v6_MAIN_return", "int_call", "ext_call",
    "old_MAIN_entry_force_fast", "old_ext_entry_force_fast", "init_fsb", "date", "time", "clock",
    "long_profile", "v6_MAIN_entry", "int_entry", "v6_ext_entry", "v6_MAIN_entry_force_fast",
    "v6_ext_entry_force_fast", "v6_SIN", "v6_COS", "v6_LOG", "v6_EXP", "v6_SQRT", "v6_ATAN",
    "v6_LOG10", "TRUNC", "ROUND", "FLUSH", "check_before_EOLN", "check_before_EOF_text",
    "check_before_text_reference", "ARGC_short", "ARGC", "ARGC_ext", "init_fsb_alloc", "ARGV_short",
    "ARGV", "ARGV_ext", "STOP_short", "STOP", "STOP_ext", "MAIN_entry", "SIN", "COS", "LOG", "EXP",
    "SQRT", "ATAN", "LOG10", "return_zero", "ext_entry", "int_entry", "sread_char", "sread_integer",
    "sread_real", "swrite_char", "swrite_string", "swrite_substring", "swrite_boolean",
    "swrite_integer", "swrite_real_e", "swrite_read_d", "swrite_enumerated", "check_parm_proc",
    "function_value_set", "function_value_check", "extend_stack_length", "reset_stack_length",
};

static const char *const cobol[] = {
    "call_ent_var_desc", "call_ent_var", "call_ext_in_desc", "return_mac", "call_ext_in",
    "call_ext_out_desc", "call_ext_out", "opch", "enable", "enable_1", "sort_entry_seq",
    "sort_release", "runtime_check", "sort_return", "sort_initiate", "real_to_real",
    "establish_cleanup", "sort_terminate", "revert_cleanup", "sort_comp", "accept_line",
    "init_start", "sort_commence", "start_control", "set_lin_file_status", "set_file_status",
    "dsply_user_output", "close_file", "dsply_error_output", "close_op_file", "open_ext_file",
    "open_int_file", "find_iocb", "check_attach", "attach_iocb", "open_file", "open_close_file",
    "check_file", "close_file_only", "init_write", "write_stream", "seek_key", "write_record",
    "stop_literal", "accept_date", "accept_day", "accept_time", "accept_day_of_week", "stop_run",
    "cancel", "inspect_tally", "inspect_replace", "linage", "delete", "delete_error", "read_key",
    "init_delete", "special_delete", "special_rewrite", "rewrite", "merge_init", "merge_comp",
    "merge_return", "init_read", "get_line", "read_record", "nonseq_read_record", "read_seek_key",
    "write_stream_linage", "read_key_for_read", "receive_comm", "accept_comm", "purge_comm",
    "send_comm", "enable_comm", "disable_comm", "close_reel", "init_cd", "alt_open_file",
    "alt_start", "alt_read_next", "alt_read_record", "alt_key_check", "alt_start_control",
    "alt_read_key", "alt_special_delete", "alt_delete", "alt_key_delete", "alt_rewrite_add",
    "alt_close_file", "alt_add_write_keys", "alt_write_seek_key", "alt_find_rec", "alt_rewrite",
    "stop_cd_run",
};

static const char *const basic[] = {
    NULL, "string_assign", "string_concatenate", "string_compare", "len_fun", "pos_fun", "chr_fun",
    "clk_fun", "dat_fun", "usr_fun", "str_fun", "seg_fun", "mid_fun", "max_fun", "min_fun",
    "change_from_string", "change_to_string", "argcnt", "argval", NULL, "stop_op", "on_op",
    "gosub_op", "on_gosub_op", "sub_call_op", "std_sub_call_op", "return_op", "sub_exit_op",
    "fun_call_op", "global_fun_call_op", "fun_return_op", "list_sub_op", "table_sub_op",
    "inv_table_sub_op", "error_in_statement", "missing_line", "unclosed_for", NULL,
    "undefined_function", "subend_op", "use_tty", "setup_fcb", "scratch", "margin", "reset_data",
    "numeric_write", "string_write", "numeric_read", "string_read", "numeric_print", "string_print",
    "print_new_line", "tab_for_comma", "tab_fun", "spc_fun", "check_eof", "numeric_input",
    "string_input", "linput", "end_input", "lof_fun", "loc_fun", "mar_fun", "numeric_data_read",
    "string_data_read", "per_fun", "typ_fun", "use_fcb", "print_using_start", "print_using_end",
    "print_using_numeric", "print_using_string", "hps_fun", "lin_fun", "tst_fun", "num_fun",
    "file_fun", "end_print", "reset_ascii", "reset_random", "abs_fun", "int_fun", "mod_fun",
    "randomize", "rnd_fun", "sgn_fun", "tim_fun", "val_fun", "sqr_fun", "cos_fun", "sin_fun",
    "cot_fun", "tan_fun", "atn_fun", "exp_fun", "log_fun", "clg_fun", "pwr_fun", "pwri_fun", NULL,
    "det_fun", "con_fun", "idn_fun", "inv_fun", "trn_fun", "zer_fun", "nul_fun", "list_redim_op",
    "table_redim_op", "inv_table_redim_op", "mat_numeric_input", "mat_string_input",
    "mat_numeric_print", "mat_string_print", "mat_numeric_read", "mat_string_read",
    "mat_numeric_write", "mat_string_write", "mat_linput_op", "mat_numeric_data_read",
    "mat_string_data_read", "mat_print_using_numeric", "mat_print_using_string",
    "mat_assign_numeric", "mat_add", "mat_sub", "mat_scalar_mult", "dot_product",
    "mat_assign_string", "mat_mult_vm", "mat_mult_mv", "mat_mult_mm", "setdigits_op", "ep_sqr_fun",
    "ep_cos_fun", "ep_sin_fun", "ep_cot_fun", "ep_tan_fun", "ep_atn_fun", "ep_exp_fun",
    "ep_log_fun", "ep_clg_fun", "ep_pwr_fun", "ep_pwri_fun", "ep_mod_fun", "new_fun_call_op",
    "new_global_fun_call_op", "new_fun_return_op", "new_string_data_read", "left_fun", "right_fun",
};

// Assembler programs reach theirs through pointers in the stack header.
static const char *const stack_header[] = {
    [30] = "call", [32] = "push", [34] = "return", [36] = "short_return", [38] = "entry",
};

static const struct {
    const char *name;
    unsigned words;
} inline_arguments[] = {
    {"ext_entry", 2}, {"ext_entry_desc", 2}, {"ss_ext_entry", 2}, {"ss_ext_entry_desc", 2},
    {"int_entry", 2}, {"int_entry_desc", 2}, {"ss_int_entry", 2}, {"ss_int_entry_desc", 2},
    {"val_entry", 2}, {"val_entry_desc", 2}, {"ss_val_entry", 2}, {"ss_val_entry_desc", 2},
    {"enter_begin_block", 1}, {"ss_enter_begin_block", 1},
    {"divide_fx1", 1}, {"divide_fx2", 1}, {"divide_fx3", 1}, {"divide_fx4", 1},
    {"scaled_mod_fx1", 2}, {"scaled_mod_fx2", 2}, {"scaled_mod_fx3", 2}, {"scaled_mod_fx4", 2},
    {"fl2_to_fxscaled", 1}, {"round_fl", 1}, {"fort_storage", 1}, {"fort_cleanup", 1},
    {"long_profile", 1},
};
// clang-format on

#define NAME_AT(names, index) ((uint64_t)(index) < COUNT(names) ? (names)[index] : NULL)

const char *operator_name(enum language language, int64_t offset)
{
    switch (language) {
    case LANGUAGE_PL1:
    case LANGUAGE_FORTRAN:
        return offset < PL1_VECTOR ? NAME_AT(pl1_direct, offset)
                                   : NAME_AT(pl1, offset - PL1_VECTOR);
    case LANGUAGE_PASCAL:
        return NAME_AT(pascal, offset - PASCAL_VECTOR);
    case LANGUAGE_COBOL:
        return NAME_AT(cobol, offset);
    case LANGUAGE_BASIC:
        return NAME_AT(basic, offset);
    default:
        return NULL;
    }
}

const char *stack_operator_name(int64_t offset)
{
    return NAME_AT(stack_header, offset);
}

unsigned operator_argument_words(enum language language, int64_t offset)
{
    if (language != LANGUAGE_PL1 && language != LANGUAGE_FORTRAN)
        return 0;
    const char *name = operator_name(language, offset);
    for (size_t i = 0; i < COUNT(inline_arguments); i++)
        if (same_text(name, inline_arguments[i].name))
            return inline_arguments[i].words;
    return 0;
}
