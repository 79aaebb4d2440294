/* Studies that are killed, run out of disk, or meet a second writer or a decimal comma. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <locale.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../spacer.h"

static int32_t slow(const double *x, int32_t n, double *y, int32_t m, void *user) {
    usleep(2000);
    return x[0] < 0.7 ? 1 : spacer_simulator(x, n, y, m, user);
}

static egro_problem *journalled(const char *path) {
    const double known[] = {1.5, 1.5, 2.492, 1};
    egro_problem *p = spacer_problem();
    CHECK_OK(p, egro_set_int(p, "budget", 30));
    CHECK_OK(p, egro_set_real(p, "stop_tolerance", 0));
    CHECK_OK(p, egro_set_simulator(p, slow, NULL));
    CHECK_OK(p, egro_open_journal(p, path));
    CHECK_OK(p, egro_add_sample(p, known, INPUTS, known + INPUTS, RESPONSES));
    return p;
}

static double run_to_the_end(egro_problem *p) {
    double size;
    CHECK_STATUS(p, egro_run(p), EGRO_DONE);
    CHECK_OK(p, egro_get_optimum(p, &size, 1));
    egro_free(p);
    return size;
}

static void check_same_as_unbroken(const char *path) {
    char command[100];
    sprintf(command, "cmp unbroken.journal %s", path);
    CHECK(system(command) == 0 && remove(path) == 0);
}

/* Each child tells its parent of every answer that the library has accepted. */
static void kill_again_and_again(double unbroken) {
    int kills = 0, accepted = 0, status = 1, channel[2];
    CHECK(pipe2(channel, O_NONBLOCK) == 0);
    for (int delay = 100; status != 0; delay += delay / 8 + 300) {
        const pid_t child = fork();
        if (child == 0) {
            egro_problem *p = journalled("killed.journal");
            CHECK(integer(p, "calls") >= accepted);
            while (egro_step(p) == EGRO_OK) CHECK(write(channel[1], "+", 1) == 1);
            _exit(0);
        }
        usleep((useconds_t)delay);
        kill(child, SIGKILL);
        CHECK(waitpid(child, &status, 0) == child && (status == 0 || WIFSIGNALED(status)));
        kills += status != 0;
        for (char mark; read(channel[0], &mark, 1) == 1;) ++accepted;
    }
    CHECK(kills >= 5 && accepted <= 30 && run_to_the_end(journalled("killed.journal")) == unbroken);
    check_same_as_unbroken("killed.journal");
}

static void fill_the_disk(double unbroken) {
    egro_problem *p = journalled("full.journal");
    double inputs[INPUTS], responses[RESPONSES] = {NAN, NAN};
    int32_t ticket;
    struct stat file;
    struct rlimit usual, tight;
    CHECK_OK(p, egro_ask(p, &ticket, inputs, INPUTS));
    slow(inputs, INPUTS, responses, RESPONSES, NULL);
    CHECK(stat("full.journal", &file) == 0 && getrlimit(RLIMIT_FSIZE, &usual) == 0);
    tight = usual, tight.rlim_cur = (rlim_t)file.st_size + 10;
    signal(SIGXFSZ, SIG_IGN);
    CHECK(setrlimit(RLIMIT_FSIZE, &tight) == 0);
    const int32_t told = egro_tell(p, ticket, responses, RESPONSES), stepped = egro_step(p);
    CHECK(setrlimit(RLIMIT_FSIZE, &usual) == 0);
    CHECK(told == EGRO_ERROR_FILE && stepped == told && strstr(egro_last_error(p), "kept in memory"));
    CHECK(integer(p, "calls") == 1 && run_to_the_end(p) == unbroken);
    check_same_as_unbroken("full.journal");
}

static void meet_a_second_writer(void) {
    egro_problem *first = journalled("unbroken.journal"), *second = spacer_problem();
    int status;
    if (fork() == 0) {
        CHECK_REFUSED(second, egro_open_journal(second, "unbroken.journal"), EGRO_ERROR_FILE, "writer");
        _exit(0);
    }
    CHECK(wait(&status) > 0 && status == 0);
    egro_free(first);
    CHECK_OK(second, egro_open_journal(second, "unbroken.journal"));
    egro_free(second);
}

static void use_decimal_commas(void) {
    CHECK(system("localedef -i de_DE -f UTF-8 ./comma") == 0 && setenv("LOCPATH", ".", 1) == 0);
    CHECK(setlocale(LC_ALL, "comma") && *localeconv()->decimal_point == ',');
    run_to_the_end(journalled("german.journal"));
    egro_problem *p = journalled("german.journal"), *copy = spacer_problem();
    CHECK_OK(p, egro_export_csv(p, "german.csv"));
    CHECK_OK(copy, egro_import_csv(copy, "german.csv"));
    CHECK(integer(copy, "samples") == integer(p, "samples"));
    CHECK(system("grep -qx '1.5,1.5,2.492,1.0' german.csv") == 0);
    egro_free(p);
    egro_free(copy);
    check_same_as_unbroken("german.journal");
}

int main(void) {
    CHECK(system("rm -f unbroken.journal killed.journal full.journal german.journal") == 0);
    const double unbroken = run_to_the_end(journalled("unbroken.journal"));
    kill_again_and_again(unbroken);
    fill_the_disk(unbroken);
    meet_a_second_writer();
    use_decimal_commas();
    return 0;
}
