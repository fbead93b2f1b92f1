#ifdef FOR_THE_L4
#include "stm32l4xx_hal.h"
#else
#include "stm32f4xx_hal.h"
#endif
#include "scenes.h"

#include <time.h>

enum { DEVICE = 0x20 << 1 };

static I2C_HandleTypeDef i2c = {.Instance = I2C1};
static SPI_HandleTypeDef spi = {.Instance = SPI1};
static uint8_t frame[1024];
static volatile int completed, failed;

void HAL_SPI_TxCpltCallback(SPI_HandleTypeDef *hspi) {
    completed += hspi == &spi;
    HAL_GPIO_WritePin(GPIOA, GPIO_PIN_1, GPIO_PIN_SET);
}

void HAL_I2C_MemTxCpltCallback(I2C_HandleTypeDef *hi2c) {
    completed += hi2c == &i2c;
}

void HAL_I2C_ErrorCallback(I2C_HandleTypeDef *hi2c) {
    failed += hi2c->ErrorCode == HAL_I2C_ERROR_AF;
}

static void start_i2c(uint32_t rate, uint32_t duty) {
    i2c.Init = (I2C_InitTypeDef){.ClockSpeed = rate, .DutyCycle = duty, .Timing = 0x00702991};
    EXPECT(HAL_I2C_Init(&i2c), HAL_OK);
}

static void start_spi(uint32_t prescaler, uint32_t size) {
    spi.Init = (SPI_InitTypeDef){
        .Mode = SPI_MODE_MASTER, .DataSize = size, .BaudRatePrescaler = prescaler};
    EXPECT(HAL_SPI_Init(&spi), HAL_OK);
    memset(frame, 0xA5, sizeof frame);
    HAL_GPIO_WritePin(GPIOC, GPIO_PIN_7, GPIO_PIN_SET);
    HAL_GPIO_WritePin(GPIOB, GPIO_PIN_6, GPIO_PIN_RESET);
}

static void deselect(void) {
    HAL_GPIO_WritePin(GPIOB, GPIO_PIN_6, GPIO_PIN_SET);
}

/* 16 MHz * 21 / 4 on the F4, and 16 MHz * 10 / 2 on the L4. PCLK1 is half of the F4's. */
static void speed_up(void) {
    RCC_OscInitTypeDef sources = {.PLL = {RCC_PLL_ON, RCC_PLLSOURCE_HSI, 16, 336, RCC_PLLP_DIV4}};
    RCC_ClkInitTypeDef clocks = {RCC_CLOCKTYPE_SYSCLK | RCC_CLOCKTYPE_PCLK1,
                                 RCC_SYSCLKSOURCE_PLLCLK, .APB1CLKDivider = RCC_HCLK_DIV2};
#ifdef FOR_THE_L4
    sources.PLL = (RCC_PLLInitTypeDef){RCC_PLL_ON, RCC_PLLSOURCE_HSI, 1, 10, 7, 2, RCC_PLLR_DIV2};
    clocks.APB1CLKDivider = RCC_HCLK_DIV1;
#endif
    EXPECT(HAL_RCC_OscConfig(&sources), HAL_OK);
    EXPECT(HAL_RCC_ClockConfig(&clocks, FLASH_LATENCY_2), HAL_OK);
}

/* ---- I2C ---- */

static void write_and_read(void) {
    uint8_t bytes[] = {1, 2, 3}, back[3] = {0};
    EXPECT(HAL_I2C_Mem_Write(&i2c, DEVICE, 9, I2C_MEMADD_SIZE_8BIT, bytes, 3, 10), HAL_OK);
    EXPECT(HAL_I2C_Mem_Read(&i2c, DEVICE, 9, I2C_MEMADD_SIZE_8BIT, back, 3, 10), HAL_OK);
    EXPECT(memcmp(bytes, back, 3), 0);
}

static void stretched(void) {
    start_i2c(100000, I2C_DUTYCYCLE_2);
    EXPECT(HAL_I2C_Master_Transmit(&i2c, DEVICE, frame, 8, 10), HAL_ERROR);
    EXPECT(i2c.ErrorCode, HAL_I2C_ERROR_TIMEOUT);
    EXPECT_IN(HAL_GetTick(), 11, 14);
}

static void writes_during_t_w(void) {
    start_i2c(100000, I2C_DUTYCYCLE_2);
    EXPECT(HAL_I2C_Mem_Write(&i2c, 0xA0, 1, I2C_MEMADD_SIZE_16BIT, frame, 1, 10), HAL_OK);
    EXPECT(HAL_I2C_Mem_Write(&i2c, 0xA0, 2, I2C_MEMADD_SIZE_16BIT, frame, 1, 10), HAL_ERROR);
    HAL_Delay(10);
}

static void dma_during_t_w(void) {
    start_i2c(100000, I2C_DUTYCYCLE_2);
    for (uint16_t place = 1; place <= 2; place++) {
        EXPECT(HAL_I2C_Mem_Write_DMA(&i2c, 0xA0, place, I2C_MEMADD_SIZE_16BIT, frame, 1), HAL_OK);
        while (HAL_I2C_GetState(&i2c) != HAL_I2C_STATE_READY)
            continue;
    }
    HAL_Delay(10);
}

static void fast_mode(void) {
    speed_up();
    start_i2c(400000, I2C_DUTYCYCLE_2);
    write_and_read();
}

static void wide_duty(void) {
    start_i2c(400000, I2C_DUTYCYCLE_16_9);
    write_and_read();
}

static void unshifted(void) {
    start_i2c(100000, 0);
    EXPECT(HAL_I2C_Master_Transmit(&i2c, DEVICE >> 1, frame, 2, 10), HAL_ERROR);
    EXPECT(HAL_I2C_GetError(&i2c), HAL_I2C_ERROR_AF);
}

static void scan(void) {
    start_i2c(100000, 0);
    for (uint16_t address = 8; address < 0x78; address++)
        EXPECT(HAL_I2C_IsDeviceReady(&i2c, address << 1, 3, 5),
               address == 0x20 ? HAL_OK : HAL_ERROR);
}

static void i2c_timeout(void) {
    start_i2c(100000, 0);
    EXPECT(HAL_I2C_Master_Transmit(&i2c, DEVICE, frame, sizeof frame, 10), HAL_ERROR);
    EXPECT(i2c.ErrorCode, HAL_I2C_ERROR_TIMEOUT);
    EXPECT(HAL_GetTick(), 11);
    EXPECT(HAL_I2C_Master_Transmit(&i2c, DEVICE, frame, 1, 10), HAL_BUSY);
    EXPECT(HAL_I2C_DeInit(&i2c), HAL_OK);
    start_i2c(100000, 0);
    write_and_read();
}

static void i2c_by_interrupt(void) {
    start_i2c(100000, 0);
    static uint8_t bytes[] = {7, 8};
    EXPECT(HAL_I2C_Mem_Write_IT(&i2c, DEVICE, 0, I2C_MEMADD_SIZE_8BIT, bytes, 2), HAL_OK);
    EXPECT(HAL_I2C_GetState(&i2c), HAL_I2C_STATE_BUSY_TX);
    bytes[1] = 9; /* it has not been read yet */
    while (HAL_I2C_Master_Receive(&i2c, DEVICE, frame, 1, 10) == HAL_BUSY)
        continue;
    EXPECT(completed, 1);
}

static void nack_by_interrupt(void) {
    start_i2c(100000, 0);
    EXPECT(HAL_I2C_Master_Transmit_DMA(&i2c, 0x10, frame, 2), HAL_OK);
    HAL_Delay(1);
    EXPECT(failed, 1);
}

static void never_set_up(void) {
    EXPECT(HAL_I2C_Master_Transmit(&i2c, DEVICE, frame, 1, 10), HAL_BUSY);
}

/* ---- SPI ---- */

static void prescaled(void) {
    speed_up();
    start_spi(SPI_BAUDRATEPRESCALER_16, SPI_DATASIZE_8BIT);
    EXPECT(HAL_SPI_Transmit(&spi, frame, 4, 1), HAL_OK);
    deselect();
}

static void left_as_slave(void) {
    spi.Init.BaudRatePrescaler = SPI_BAUDRATEPRESCALER_4;
    EXPECT(HAL_SPI_Init(&spi), HAL_OK);
    EXPECT(HAL_SPI_Transmit(&spi, (const uint8_t[]){0x85}, 1, 1), HAL_OK);
}

static void wide_words(void) {
    start_spi(SPI_BAUDRATEPRESCALER_4, SPI_DATASIZE_16BIT);
    EXPECT(HAL_SPI_Transmit(&spi, (const uint8_t *)(const uint16_t[]){0x1234}, 1, 1), HAL_OK);
    deselect();
}

static void spi_timeout(void) {
    start_spi(SPI_BAUDRATEPRESCALER_16, SPI_DATASIZE_8BIT);
    EXPECT(HAL_SPI_Transmit(&spi, frame, sizeof frame, 2), HAL_TIMEOUT);
    deselect();
}

static void start_dma(uint16_t size) {
    start_spi(SPI_BAUDRATEPRESCALER_4, SPI_DATASIZE_8BIT);
    EXPECT(HAL_SPI_Transmit_DMA(&spi, frame, size), HAL_OK);
}

static void spins_on_state(void) {
    start_dma(sizeof frame);
    while (spi.State != HAL_SPI_STATE_READY)
        continue;
    deselect();
    EXPECT(completed, 1);
}

static void waits_too_little(void) {
    start_dma(sizeof frame);
    HAL_Delay(0);
    deselect();
}

static void one_hasty_byte(void) {
    start_dma(1);
    deselect();
}

static void masks_interrupts(void) {
    __disable_irq();
    start_dma(4);
    HAL_Delay(1);
    EXPECT(completed, 0);
    __enable_irq();
    EXPECT(completed, 1);
    deselect();
}

/* libc's sleep moves no transfer on, so the interrupt runs inside the next call. */
static void writes_after_the_interrupt(void) {
    start_dma(4);
    nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    HAL_GPIO_WritePin(GPIOA, GPIO_PIN_1, GPIO_PIN_RESET);
    EXPECT(completed, 1);
    EXPECT(HAL_GPIO_ReadPin(GPIOA, GPIO_PIN_1), GPIO_PIN_RESET);
    deselect();
}

static void ignores_busy(void) {
    start_dma(4);
    EXPECT(HAL_SPI_Transmit_DMA(&spi, frame, 5), HAL_BUSY);
    HAL_Delay(1);
    deselect();
}

/* ---- Pins and ticks ---- */

static void pulses_and_delays(void) {
    HAL_GPIO_WritePin(GPIOA, GPIO_PIN_9, GPIO_PIN_RESET);
    HAL_GPIO_TogglePin(GPIOA, GPIO_PIN_9);
    EXPECT(HAL_GPIO_ReadPin(GPIOA, GPIO_PIN_9), GPIO_PIN_SET);
    HAL_Delay(5);
    EXPECT(HAL_GetTick(), 6);
    HAL_GPIO_Init(GPIOA, &(GPIO_InitTypeDef){GPIO_PIN_0, GPIO_MODE_INPUT, GPIO_PULLUP});
    HAL_GPIO_WritePin(GPIOA, GPIO_PIN_0, GPIO_PIN_RESET);
    EXPECT(HAL_GPIO_ReadPin(GPIOA, GPIO_PIN_0), GPIO_PIN_SET);
}

static void commands_and_data(void) {
    start_spi(SPI_BAUDRATEPRESCALER_4, SPI_DATASIZE_8BIT);
    for (int i = 0; i < 2; i++) {
        HAL_GPIO_WritePin(GPIOC, GPIO_PIN_7, (GPIO_PinState)i);
        EXPECT(HAL_SPI_Transmit(&spi, (const uint8_t[]){0x20}, 1, 1), HAL_OK);
    }
    deselect();
}

/* ---- The UART and timers ---- */

static void prints(void) {
    UART_HandleTypeDef uart = {USART2, {.BaudRate = 1000}};
    EXPECT(HAL_UART_Init(&uart), HAL_OK);
    EXPECT(HAL_UART_Transmit(&uart, (const uint8_t *)"<ab", 3, HAL_MAX_DELAY), HAL_OK);
    EXPECT(HAL_GetTick(), 30);
    EXPECT(HAL_UART_Transmit(&uart, (const uint8_t *)"c>d", 3, 15), HAL_TIMEOUT);
    puts("|");
}

/* PCLK1 is 42 MHz, and its timers run at twice that. */
static void counts_microseconds(void) {
    speed_up();
    TIM_HandleTypeDef timer = {TIM2, {.Prescaler = 84 - 1, .Period = 0xFFFF}};
    EXPECT(HAL_TIM_Base_Init(&timer), HAL_OK);
    HAL_Delay(0);
    EXPECT(__HAL_TIM_GET_COUNTER(&timer), 0);
    EXPECT(HAL_TIM_Base_Start(&timer), HAL_OK);
    HAL_Delay(69);
    EXPECT_IN(__HAL_TIM_GET_COUNTER(&timer), 70000 - 0x10000 - 10, 70000 - 0x10000 + 10);
}

/* ---- Loops ---- */

static void halts(void) {
    HAL_GPIO_WritePin(GPIOA, GPIO_PIN_9, GPIO_PIN_RESET);
    for (;;)
        continue;
}

static void counts_for_long(void) {
    HAL_GPIO_WritePin(GPIOA, GPIO_PIN_9, GPIO_PIN_RESET);
    for (volatile long i = 0; i < 100000000; i++)
        continue;
    EXPECT(HAL_GetTick(), 0);
    puts("counted");
}

SCENES(SCENE(halts), SCENE(counts_for_long), SCENE(stretched), SCENE(writes_during_t_w),
       SCENE(dma_during_t_w), SCENE(prints), SCENE(counts_microseconds), SCENE(fast_mode),
       SCENE(wide_duty), SCENE(unshifted), SCENE(scan), SCENE(i2c_timeout), SCENE(i2c_by_interrupt),
       SCENE(nack_by_interrupt), SCENE(never_set_up), SCENE(prescaled), SCENE(left_as_slave),
       SCENE(wide_words), SCENE(spi_timeout), SCENE(spins_on_state), SCENE(waits_too_little),
       SCENE(one_hasty_byte), SCENE(masks_interrupts), SCENE(writes_after_the_interrupt),
       SCENE(ignores_busy), SCENE(pulses_and_delays), SCENE(commands_and_data))
