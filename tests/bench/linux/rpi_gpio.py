"""rpi_gpio.py write COUNT: what banging.h does, through RPi.GPIO."""
import sys

from RPi import GPIO

SCE, SDIN, SCLK, SDC = 8, 10, 11, 12

GPIO.setmode(GPIO.BCM)
GPIO.setwarnings(False)
GPIO.setup([SCE, SDIN, SCLK, SDC], GPIO.OUT, initial=GPIO.LOW)
GPIO.output(SDC, GPIO.HIGH)
for bit in range(int(sys.argv[2]) // 24 * 8):
    GPIO.output(SDIN, bit & 1)
    GPIO.output(SCLK, GPIO.HIGH)
    GPIO.output(SCLK, GPIO.LOW)
GPIO.output(SCE, GPIO.HIGH)
