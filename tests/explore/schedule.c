#include "schedule.h"

#include "report.h"
#include "scenario.h"

#include <string.h>

enum { LONGEST = 64 * 1024 };

/* None is the letter of a move. */
static const char digits[] = "0123456789EFGHIJKLMNOPQRSTUVWXYZ";

static char word[LONGEST + 1];
static size_t word_length, read_length;

const char *schedule_text(void)
{
    word[word_length] = '\0';
    return word;
}

size_t schedule_length(void)
{
    return word_length;
}

void schedule_truncate(size_t length)
{
    word_length = length;
}

static void add(unsigned letter)
{
    if (word_length == LONGEST)
        violation("termination: the schedule does not end");
    word[word_length++] = (char)letter;
}

void schedule_add_move(struct move move)
{
    switch (move.kind) {
    case MOVE_STEP:
        add('a' + move.thread);
        if (move.index > 0)
            add((unsigned)digits[move.index]);
        break;
    case MOVE_LAND:
        add('A' + move.thread);
        add((unsigned)digits[move.index]);
        break;
    case MOVE_TICK:
        add('t');
        break;
    case MOVE_SPURIOUS:
    case MOVE_CANCEL:
        add(move.kind == MOVE_SPURIOUS ? 's' : 'x');
        add((unsigned)digits[move.thread]);
        break;
    }
}

void schedule_add_mark(bool shared)
{
    add(shared ? '-' : '.');
}

void schedule_load(const char *text)
{
    word_length = strlen(text);
    if (word_length > LONGEST)
        give_up("the schedule is too long");
    memcpy(word, text, word_length);
}

void schedule_rewind(void)
{
    read_length = 0;
}

static bool at_digit(void)
{
    return read_length < word_length && strchr(digits, word[read_length]) != NULL;
}

static unsigned next_digit(void)
{
    if (!at_digit())
        give_up("the schedule lacks a digit");
    return (unsigned)(strchr(digits, word[read_length++]) - digits);
}

bool schedule_next_move(struct move *move)
{
    if (read_length == word_length)
        return false;

    const unsigned letter = (unsigned char)word[read_length++];
    if (letter - 'a' < MAX_THREADS)
        *move = (struct move){
            .kind = MOVE_STEP, .thread = letter - 'a', .index = at_digit() ? next_digit() : 0};
    else if (letter - 'A' < MAX_THREADS)
        *move = (struct move){.kind = MOVE_LAND, .thread = letter - 'A', .index = next_digit()};
    else if (letter == 's' || letter == 'x')
        *move = (struct move){.kind = letter == 's' ? MOVE_SPURIOUS : MOVE_CANCEL,
                              .thread = next_digit()};
    else if (letter == 't')
        *move = (struct move){.kind = MOVE_TICK};
    else
        give_up("the schedule is not one of this scenario and library");
    return true;
}

/* An access with no mark is shared, so a schedule can also be written by hand. */
bool schedule_next_mark(void)
{
    if (read_length == word_length || (word[read_length] != '.' && word[read_length] != '-'))
        return true;
    return word[read_length++] == '-';
}
