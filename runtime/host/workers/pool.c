/* The threads of a run. Each takes a batch, runs it, and delivers it and those that waited for it.
 * A ring of batches bounds how far they can get ahead of the output. */
#include "runtime/core/memory/memory.h"
#include "runtime/host/run.h"

#include <math.h>
#include <sys/resource.h>

/* Only the pages that a program's calls reach cost memory. */
#define POOL_STACK_SIZE ((size_t)1 << 30)
#define POOL_LEAST_STACK_SIZE ((size_t)1 << 20)
#define POOL_BATCHES_PER_WORKER 8
/* No batch is started while finished ones hold more than this. */
#define POOL_WAITING_SIZE ((size_t)128 << 20)
/* A batch should take about this long: enough to make up for the locks, and no more, so that a few
 * slow documents still spread over all threads. */
#define POOL_BATCH_SECONDS 0.002
/* Nor should it give much more than this, so that the whole ring stays in the processor's cache. */
#define POOL_BATCH_SIZE 65536.0
#define POOL_MOST_DOCUMENTS 4096

/* Under a limit on address space, the stacks leave most of it to the documents. */
static size_t pool_stack_size(size_t thread_count) {
    size_t size = POOL_STACK_SIZE;
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        while (size > POOL_LEAST_STACK_SIZE && size > limit.rlim_cur / 4 / thread_count)
            size /= 2;
    return size;
}

static void *pool_work(void *context);

static bool pool_start_thread(sp_worker *worker, size_t stack_size) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    bool started = false;
    for (size_t size = stack_size; !started && size >= POOL_LEAST_STACK_SIZE; size /= 2)
        started = pthread_attr_setstacksize(&attributes, size) == 0 &&
                  pthread_create(&worker->thread, &attributes, pool_work, worker) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

/* The caller holds the lock. If the system has no more threads to give, the others do the work. */
static void pool_add_worker(sp_run *run) {
    sp_pool *pool = &run->pool;
    sp_worker *worker = sp_allocate(1, sizeof *worker);
    if (worker != NULL) {
        *worker = (sp_worker){.run = run, .batch_length = 1};
        pthread_mutex_init(&worker->lock, NULL);
        pool->workers[pool->worker_count] = worker;
        if (pool_start_thread(worker, pool_stack_size(pool->worker_limit))) {
            pool->worker_count++;
            pool->active_count++;
            return;
        }
        pthread_mutex_destroy(&worker->lock);
        sp_free(worker);
    }
    pool->worker_limit = pool->worker_count;
}

/* The next batch, or NULL at the end. Threads are started one by one, as long as input is left. */
static sp_batch *pool_take(sp_worker *worker) {
    sp_run *run = worker->run;
    sp_pool *pool = &run->pool;
    pthread_mutex_lock(&pool->feed_lock);
    pthread_mutex_lock(&pool->lock);
    while (pool->filled - pool->delivered == pool->ring_size ||
           pool->waiting_size > POOL_WAITING_SIZE)
        pthread_cond_wait(&pool->advanced, &pool->lock);
    bool may_grow = pool->worker_count < pool->worker_limit;
    pthread_mutex_unlock(&pool->lock);

    sp_batch *batch = &pool->ring[pool->filled % pool->ring_size];
    SP_SHARED_STORE(worker->stage, SP_STAGE_READ);
    if (!SP_SHARED_LOAD(run->stopping) && sp_feed_fill(run, batch, worker->batch_length))
        batch->sequence = pool->filled++;
    else
        batch = NULL;
    if (batch != NULL && may_grow && run->feed.next < run->sources.count) {
        pthread_mutex_lock(&pool->lock);
        pool_add_worker(run);
        pthread_mutex_unlock(&pool->lock);
    }
    pthread_mutex_unlock(&pool->feed_lock);
    return batch;
}

bool sp_pool_has_turn(sp_run *run, const sp_batch *batch, bool wait) {
    sp_pool *pool = &run->pool;
    pthread_mutex_lock(&pool->lock);
    while (wait && pool->delivered != batch->sequence)
        pthread_cond_wait(&pool->advanced, &pool->lock);
    bool has_turn = pool->delivered == batch->sequence;
    pthread_mutex_unlock(&pool->lock);
    return has_turn;
}

/* Whoever finishes the oldest batch delivers it, and all those after it that are done. */
static void pool_finish(sp_run *run, sp_batch *batch) {
    sp_pool *pool = &run->pool;
    pthread_mutex_lock(&pool->lock);
    batch->done = true;
    pool->waiting_size += batch->out.size + batch->text.size;
    while (batch->done && batch->sequence == pool->delivered) {
        size_t size = batch->out.size + batch->text.size;
        pthread_mutex_unlock(&pool->lock);
        sp_deliver(run, batch);
        sp_batch_clear(batch);
        pthread_mutex_lock(&pool->lock);
        batch->done = false;
        pool->waiting_size -= size;
        pool->delivered++;
        batch = &pool->ring[pool->delivered % pool->ring_size];
        pthread_cond_broadcast(&pool->advanced);
    }
    pthread_mutex_unlock(&pool->lock);
}

/* Takes fewer documents at once after a batch that was too slow or too large, and twice as many
 * after a full one that was neither. */
static void pool_adjust_batch_length(sp_worker *worker, const sp_batch *batch, double seconds) {
    size_t count = batch->file_count + batch->records.size / sizeof(sp_batch_record);
    double load = fmax(seconds / POOL_BATCH_SECONDS,
                       (double)(worker->delivered_size + batch->out.size) / POOL_BATCH_SIZE);
    if (load > 2)
        worker->batch_length = 1 + (size_t)((double)count / load);
    else if (load < 1 && count >= worker->batch_length &&
             worker->batch_length < POOL_MOST_DOCUMENTS)
        worker->batch_length *= 2;
}

static void *pool_work(void *context) {
    sp_worker *worker = context;
    sp_run *run = worker->run;
    sp_batch *batch;
    bool is_ready = sp_worker_open(worker, worker == run->pool.workers[0]);
    while (is_ready && (batch = pool_take(worker)) != NULL) {
        double started = sp_now();
        sp_worker_run(worker, batch);
        pool_adjust_batch_length(worker, batch, sp_now() - started);
        SP_SHARED_STORE(worker->stage, SP_STAGE_WRITE);
        pool_finish(run, batch);
        SP_SHARED_STORE(worker->stage, SP_STAGE_IDLE);
    }
    SP_SHARED_STORE(worker->stage, SP_STAGE_IDLE);
    sp_worker_close(worker);
    pthread_mutex_lock(&run->pool.lock);
    if (--run->pool.active_count == 0)
        pthread_cond_signal(&run->pool.emptied);
    pthread_mutex_unlock(&run->pool.lock);
    return NULL;
}

static void pool_open(sp_pool *pool, size_t thread_count) {
    *pool = (sp_pool){.worker_limit = thread_count};
    pool->ring_size = thread_count > 1 ? POOL_BATCHES_PER_WORKER * thread_count : 1;
    pool->ring = sp_allocate(pool->ring_size, sizeof *pool->ring);
    pool->workers = sp_allocate(thread_count, sizeof(sp_worker *));
    pthread_mutex_init(&pool->feed_lock, NULL);
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->advanced, NULL);
    pthread_cond_init(&pool->emptied, NULL);
}

static void pool_close(sp_run *run) {
    sp_pool *pool = &run->pool;
    for (size_t i = 0; i < pool->worker_count; i++) {
        pthread_join(pool->workers[i]->thread, NULL);
        if (run->command->collect != NULL && pool->workers[i]->findings != NULL)
            run->command->collect(pool->workers[i]);
        pthread_mutex_destroy(&pool->workers[i]->lock);
        sp_free(pool->workers[i]);
    }
    for (size_t i = 0; pool->ring != NULL && i < pool->ring_size; i++)
        sp_batch_free(&pool->ring[i]);
    sp_free(pool->ring);
    sp_free(pool->workers);
    pthread_mutex_destroy(&pool->feed_lock);
    pthread_mutex_destroy(&pool->lock);
    pthread_cond_destroy(&pool->advanced);
    pthread_cond_destroy(&pool->emptied);
}

void sp_pool_run(sp_run *run) {
    sp_pool *pool = &run->pool;
    pool_open(pool, run->options->threads);
    pthread_mutex_lock(&pool->lock);
    if (pool->ring != NULL && pool->workers != NULL)
        pool_add_worker(run);
    sp_watch_workers(run);
    pthread_mutex_unlock(&pool->lock);
    if (pool->worker_count == 0)
        sp_run_abandon(run, "cannot start a thread: out of memory or of processes");
    pool_close(run);
    sp_feed_close(run);
}
