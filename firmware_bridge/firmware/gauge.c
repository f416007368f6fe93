/* A set and rebound gauge: a quadrature scale on an ATmega328P at 16 MHz.
 *
 * Sends "time_us,counts,errors\n" 2000 times a second at 1,000,000 baud, 8N1. `errors` counts
 * the signs that counts were lost: A and B changed at once, or edges went by unseen in motion.
 * Wiring and settings: docs/gauges.md.
 */
#include <avr/interrupt.h>
#include <avr/io.h>
#include <stdbool.h>
#include <stdint.h>

#define BAUD 1000000UL
#define PERIOD_US 500UL
/* More unseen pairs of edges than this in one period are an overload, not stray pulses. */
#define MOST_STRAY_PULSES 16
#define PHASES (_BV(PD2) | _BV(PD3)) /* A and B */

/* The edge interrupt keeps to 16 bits, to be short. The main loop widens the count. */
static volatile uint16_t count, errors, unseen;
static volatile uint8_t phases;

struct sample {
    uint32_t time_us;
    uint16_t count, errors, unseen;
};
static volatile struct sample latest;
static volatile bool fresh;

ISR(PCINT2_vect)
{
    uint8_t now = PIND & PHASES, before = phases;
    uint8_t changed = now ^ before;
    phases = now;
    if (changed == PHASES)
        errors++;
    else if (changed == 0) /* two edges went by, or four */
        unseen++;
    else if ((now ^ before >> 1) & _BV(PD2)) /* A leads B */
        count++;
    else
        count--;
}

ISR(TIMER1_COMPA_vect)
{
    latest.time_us += PERIOD_US;
    latest.count = count;
    latest.errors = errors;
    latest.unseen = unseen;
    fresh = true;
}

static void put(char character)
{
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = character;
}

/* By subtraction, since the chip cannot divide. Each digit is made while the last one is sent. */
static void put_number(uint32_t number)
{
    static const uint32_t powers[] = {
        1000000000, 100000000, 10000000, 1000000, 100000, 10000, 1000, 100, 10,
    };
    bool begun = false;
    for (uint8_t place = 0; place < sizeof powers / sizeof *powers; place++) {
        char digit = '0';
        for (; number >= powers[place]; number -= powers[place])
            digit++;
        begun |= digit != '0';
        if (begun)
            put(digit);
    }
    put('0' + number);
}

static void set_up(void)
{
    UCSR0A = _BV(U2X0);
    UBRR0 = F_CPU / 8 / BAUD - 1;
    UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
    UCSR0B = _BV(TXEN0);

    PORTD |= PHASES; /* pull-ups, for scales with open collectors */
    phases = PIND & PHASES;
    PCMSK2 = PHASES;
    PCICR = _BV(PCIE2);

    TCCR1B = _BV(WGM12) | _BV(CS10);
    OCR1A = F_CPU / 1000000 * PERIOD_US - 1;
    TIMSK1 = _BV(OCIE1A);
    sei();
}

/* Whether unseen edges may have been a whole cycle of four. A scale cannot reach such a speed
 * from rest without steps that are counted, so at rest they were a stray pulse. One step alone is
 * no motion: a longer pulse gives that too.
 */
static bool may_have_lost_steps(int16_t steps, uint16_t unseen_total)
{
    static uint16_t unseen_before;
    static bool moved_before;
    uint16_t pairs = unseen_total - unseen_before;
    bool moved = steps > 1 || steps < -1;
    bool doubtful = pairs > (moved || moved_before ? 0 : MOST_STRAY_PULSES);
    unseen_before = unseen_total;
    moved_before = moved;
    return doubtful;
}

int main(void)
{
    int32_t position = 0;
    uint16_t doubts = 0;
    set_up();
    for (;;) {
        struct sample sample;
        while (!fresh) {
        }
        /* Copied with interrupts on, so as to delay no edge; and again if it changed meanwhile. */
        do {
            fresh = false;
            sample = latest;
        } while (fresh);
        int16_t steps = sample.count - (uint16_t)position;
        position += steps;
        doubts += may_have_lost_steps(steps, sample.unseen);

        put_number(sample.time_us);
        put(',');
        if (position < 0)
            put('-');
        put_number(position < 0 ? -(uint32_t)position : (uint32_t)position);
        put(',');
        put_number((uint16_t)(sample.errors + doubts));
        put('\n');
    }
}
