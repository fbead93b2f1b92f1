/* Parses a command's arguments by its table, and prints its help from the same. */
#include "sim/cli/bad_input.h"
#include "sim/cli/window.h"
#include "sim/support/interrupt.h"
#include "sim/support/outfile.h"
#include "sim/support/terminal.h"
#include "sim/support/words.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_FLAGS = 64 };

typedef struct {
    const cli_flag *flag;
    const char *value;
} given_flag;

struct cli_args {
    cli_flag known[MAX_FLAGS + 1];
    given_flag *given;
    size_t given_count;
    const char **values; /* of `given`, sorted by flag */
    char **operands;
    size_t operand_count;
    bool wants_help;
    atomic_bool *clash; /* set by cli_check_input(), on any thread */
    bool *junit_is_final;
};

const char *cli_value(const cli_args *args, const char *flag) {
    for (size_t i = 0; i < args->given_count; i++)
        if (strcmp(args->given[i].flag->name, flag) == 0)
            return args->given[i].value;
    return NULL;
}

psim_texts cli_values(const cli_args *args, const char *flag) {
    psim_texts texts = {.label = flag, .items = args->values};
    for (size_t i = 0; i < args->given_count; i++) {
        const int order = strcmp(args->given[i].flag->name, flag);
        texts.items += order < 0;
        texts.count += order == 0;
    }
    return texts;
}

static void sort_values(cli_args *args) {
    for (size_t i = 0; i < args->given_count; i++) {
        size_t place = 0;
        for (size_t other = 0; other < args->given_count; other++) {
            const int order = strcmp(args->given[other].flag->name, args->given[i].flag->name);
            place += order < 0 || (order == 0 && other < i);
        }
        args->values[place] = args->given[i].value;
    }
}

char *const *cli_operands(const cli_args *args) {
    return args->operands;
}

bool cli_check_input(const cli_args *args, const char *input, psim_problem *problem) {
    for (const given_flag *g = args->given; g < args->given + args->given_count; g++)
        if ((g->flag->traits & CLI_OUTPUT) && g->value != input &&
            psim_same_file(g->value, input)) {
            *args->clash = true;
            return psim_fail(problem, "%s: %s would overwrite this input; choose another name",
                             input, g->flag->name);
        }
    return true;
}

bool cli_output_was_input(const cli_args *args) {
    return *args->clash;
}

void cli_keep_junit(const cli_args *args) {
    *args->junit_is_final = true;
}

bool cli_writes_stdout(const cli_args *args) {
    for (const given_flag *g = args->given; g < args->given + args->given_count; g++)
        if ((g->flag->traits & CLI_OUTPUT) &&
            (strcmp(g->value, "-") == 0 || strcmp(g->value, "/dev/stdout") == 0))
            return true;
    return false;
}

static bool check_files(const cli_args *args, psim_problem *problem) {
    const given_flag *end = args->given + args->given_count;
    for (const given_flag *g = args->given; g < end; g++) {
        if ((g->flag->traits & CLI_INPUT) && !cli_check_input(args, g->value, problem))
            return false;
        for (const given_flag *other = g + 1; other < end; other++)
            if ((g->flag->traits & other->flag->traits & CLI_OUTPUT) &&
                (psim_same_file(g->value, other->value) ||
                 (strcmp(g->value, "-") == 0 && strcmp(other->value, "-") == 0)))
                return psim_fail(problem, "%s and %s both write %s; give each its own file",
                                 g->flag->name, other->flag->name, g->value);
    }
    return true;
}

/* Takes "--flag", "--flag VALUE", "--flag=VALUE" or "-j4", and moves `*next` past it. */
static bool take_flag(cli_args *args, char ***next, psim_problem *problem) {
    const char *word = *(*next)++;
    const size_t length = word[1] == '-'                     ? strcspn(word, "=")
                          : word[2] >= '0' && word[2] <= '9' ? 2
                                                             : strlen(word);
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)(length < sizeof name ? length : sizeof name), word);
    const int index = psim_need_word(PSIM_NAMES(args->known), name, "option", problem);
    if (index < 0)
        return false;
    const cli_flag *flag = &args->known[index];
    const char *value = word[length] ? word + length + (word[length] == '=') : NULL;
    if (!flag->value && value)
        return psim_fail(problem, "%s takes no value", flag->name);
    if (flag->value && !value && **next && strncmp(**next, "--", 2) != 0)
        value = *(*next)++;
    if (flag->value && (!value || !*value))
        return psim_fail(problem, "%s needs a value: %s %s", flag->name, flag->name, flag->value);
    if (flag->value && !(flag->traits & CLI_REPEATS) && cli_value(args, flag->name))
        return psim_fail(problem, "%s is given twice; give it once", flag->name);
    args->given[args->given_count++] = (given_flag){flag, value ? value : ""};
    return true;
}

static bool parse(const cli_command *command, cli_args *args, char **next, psim_problem *problem) {
    bool flags_over = false;
    while (*next) {
        if (flags_over || (*next)[0] != '-' || (*next)[1] == '\0') {
            args->operands[args->operand_count++] = *next++;
            flags_over |= command->operands_end_flags;
        } else if (strcmp(*next, "--") == 0) {
            flags_over = true;
            next++;
        } else if (strcmp(*next, "-h") == 0 || strcmp(*next, "--help") == 0) {
            args->wants_help = true;
            return true;
        } else if (!take_flag(args, &next, problem)) {
            return false;
        }
    }
    if (args->operand_count < command->min_operands)
        return psim_fail(problem, "panelsim %s needs %s", command->name, command->operands);
    if (args->operand_count > command->max_operands)
        return psim_fail(problem, "'%s' is one operand too many",
                         args->operands[command->max_operands]);
    sort_values(args);
    return check_files(args, problem);
}

static void print_help(const cli_command *command, const cli_args *args) {
    printf("usage: panelsim %s [OPTION...] %s\n\n%s\n\noptions:\n", command->name,
           command->operands ? command->operands : "", command->summary);
    for (const cli_flag *flag = args->known; flag->name; flag++) {
        char form[80];
        snprintf(form, sizeof form, "%s%s%s", flag->name, flag->value ? " " : "",
                 flag->value ? flag->value : "");
        printf("  %-24s  %s\n", form, flag->help);
    }
    printf("\nexamples:\n");
    for (const char *line = command->examples; *line;) {
        const size_t length = strcspn(line, "\n");
        printf("  %.*s\n", (int)length, line);
        line += length + (line[length] == '\n');
    }
}

int cli_main(const cli_command *command, int argc, char **argv) {
    atomic_bool clash = false;
    bool junit_is_final = false;
    cli_args args = {.clash = &clash,
                     .junit_is_final = &junit_is_final,
                     .given = calloc((size_t)argc + 1, sizeof *args.given),
                     .values = calloc((size_t)argc + 1, sizeof *args.values),
                     .operands = calloc((size_t)argc + 1, sizeof *args.operands)};
    size_t count = 0;
    for (size_t list = 0; list < PSIM_COUNT(command->flags) && command->flags[list]; list++)
        for (const cli_flag *flag = command->flags[list]; flag->name && count + 1 < MAX_FLAGS;
             flag++)
            args.known[count++] = *flag;
    args.known[count] = (cli_flag){"--help", NULL, "show this help", 0};

    psim_problem problem = {"out of memory"};
    int status = PSIM_EXIT_PASSED;
    psim_watch_signals();
    const bool parsed =
        args.given && args.values && args.operands && parse(command, &args, argv + 1, &problem);
    if (!parsed)
        status = cli_error("%s\nsee 'panelsim %s --help'", problem.text, command->name);
    else if (args.wants_help)
        print_help(command, &args);
    else if (cli_has_window_for(command, &args, argv, &status))
        status = command->main(&args);
    psim_clear_progress();
    if ((fflush(stdout) != 0 || ferror(stdout)) && !psim_interrupted())
        status = cli_error(
            "standard output could not be written (%s); make room for it, or send it elsewhere",
            strerror(errno));
    if (!junit_is_final)
        cli_error_to_junit(parsed ? cli_value(&args, "--junit") : cli_find_junit(argv), argv);
    free(args.given);
    free(args.values);
    free(args.operands);
    return status;
}
