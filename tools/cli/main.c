/* shadowmatch. */
#include "terminal.h"

int main(int count, char **arguments)
{
    const cli_program program = {
        "shadowmatch", "Finds a heavy matching in a graph larger than memory, or the heaviest",
        "shadowmatch match edges.csv --refine -o matching.tsv",
        (const cli_command *const[]){&convert_command, &match_command, &verify_command,
                                     &info_command, &dump_command, &generate_command,
                                     &bench_command, NULL}};
    cli_run run;
    bool answered;
    sm_status status = begin_run(&run, &program, count, arguments, &answered);
    if (status == SM_OK && !answered) {
        attach_terminal(run.options, flag_value(&run, "quiet") != NULL);
        status = run.command->execute(&run);
    }
    return end_run(&run, status);
}
