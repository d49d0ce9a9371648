/* A plugin for qemu that counts a program's instructions. Debian has no header for plugins. */
#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

struct qemu_plugin_tb;
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t id,
                                           void (*call)(uint64_t, struct qemu_plugin_tb *));
void qemu_plugin_register_vcpu_tb_exec_cb(struct qemu_plugin_tb *block,
                                          void (*call)(unsigned, uintptr_t), int flags,
                                          uintptr_t data);
void qemu_plugin_register_atexit_cb(uint64_t id, void (*call)(uint64_t, void *), void *data);
size_t qemu_plugin_tb_n_insns(const struct qemu_plugin_tb *block);

/* That of Debian 12's qemu. */
const int qemu_plugin_version = 1;
static atomic_ullong executed;

static void count(unsigned processor, uintptr_t instructions)
{
    (void)processor;
    atomic_fetch_add_explicit(&executed, instructions, memory_order_relaxed);
}

static void watch(uint64_t id, struct qemu_plugin_tb *block)
{
    (void)id;
    qemu_plugin_register_vcpu_tb_exec_cb(block, count, 0, qemu_plugin_tb_n_insns(block));
}

static void report(uint64_t id, void *data)
{
    (void)id;
    (void)data;
    (void)fprintf(stderr, "%.0f million instructions\n", (double)executed / 1e6);
}

int qemu_plugin_install(uint64_t id, const void *about, int count_of_options, char **options)
{
    (void)about;
    (void)count_of_options;
    (void)options;
    qemu_plugin_register_vcpu_tb_trans_cb(id, watch);
    qemu_plugin_register_atexit_cb(id, report, NULL);
    return 0;
}
