// Keeps one bus busy without a pause. LOOP is the body of loop(), and COMMANDS switch the display
// on.
#include <SPI.h>
#include <Wire.h>
#include <avr/sleep.h>
#include <util/delay.h>

uint8_t picture[1024];

void spi(uint32_t hertz) {
    SPI.beginTransaction(SPISettings(hertz, MSBFIRST, SPI_MODE0));
    for (uint8_t byte : picture)
        SPI.transfer(byte);
}

// Sets the column, on an STE2002.
void spiCommands() {
    digitalWrite(9, LOW);
    for (uint8_t byte : picture)
        SPI.transfer(byte | 0x80);
}

// Without a picture the run has a warning, and ends by trying other displays.
void spiCommandsAfterPicture() {
    spi(4000000);
    spi(4000000);
    for (;;)
        spiCommands();
}

void spiFramedBytes() {
    for (uint8_t byte : picture) {
        digitalWrite(SS, LOW);
        SPI.transfer(byte);
        digitalWrite(SS, HIGH);
    }
}

void portWrites() {
    SPCR = 0;
    for (uint8_t byte : picture) {
        for (uint8_t bit = 0x80; bit; bit >>= 1) {
            if (byte & bit)
                PORTB |= _BV(PB3);
            else
                PORTB &= ~_BV(PB3);
            PORTB |= _BV(PB5);
            PORTB &= ~_BV(PB5);
        }
    }
}

void shiftOuts() {
    SPCR = 0;
    for (uint8_t byte : picture)
        shiftOut(MOSI, SCK, MSBFIRST, byte);
}

void send(uint8_t control, const uint8_t *bytes, size_t count) {
    Wire.beginTransmission(0x3C);
    Wire.write(control);
    Wire.write(bytes, count);
    Wire.endTransmission();
}

void wire() {
    send(0x40, picture, 31);
}

void setup() {
    uint8_t noise = 1;
    for (uint8_t &byte : picture)
        byte = noise = noise * 77 + 13;
    pinMode(8, OUTPUT);
    delay(1);
    digitalWrite(8, HIGH);
    delay(1);
    pinMode(9, OUTPUT);
    const uint8_t commands[] = {COMMANDS};
#if ON_I2C
    Wire.begin();
    Wire.setClock(340000);
    send(0x00, commands, sizeof commands);
#else
    SPI.begin();
    digitalWrite(SS, LOW);
    for (uint8_t command : commands)
        SPI.transfer(command);
    digitalWrite(9, HIGH);
#endif
}

void loop() {
    LOOP;
}
