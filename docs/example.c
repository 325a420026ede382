/* Matches the graph in the given files, or a few edges from memory. Also valid C++. */
#include <shadowmatch/shadowmatch.h>

#include <stdio.h>

static sm_status push_a_path(sm_matcher *matcher, sm_error *error)
{
    const uint32_t u[] = {0, 1, 2}, v[] = {1, 2, 3};
    const double weight[] = {2, 5, 4};
    const sm_batch batch = {3, u, v, weight};
    return sm_matcher_push(matcher, &batch, error);
}

int main(int count, char **arguments)
{
    sm_error error;
    sm_options *options = NULL;
    sm_source *source = NULL;
    sm_matcher *matcher = NULL;
    sm_matching *matching = NULL;

    sm_status status = sm_options_new(&options, &error);
    if (status == SM_OK)
        status = sm_options_set(options, "refine", "yes", &error);
    if (status == SM_OK)
        status = sm_matcher_new(&matcher, options, &error);
    if (status == SM_OK && count > 1)
        status = sm_source_open(&source, (const char *const *)arguments + 1, (size_t)count - 1,
                                options, &error);
    if (status == SM_OK)
        status = source ? sm_matcher_drain(matcher, source, &error) : push_a_path(matcher, &error);
    if (status == SM_OK)
        status = sm_matcher_finish(matcher, &matching, &error);

    if (status == SM_OK)
        printf("weight %g, optimum at most %.3g\n", sm_matching_weight(matching),
               sm_matching_upper_bound(matching));
    else
        fprintf(stderr, "%s\n", error.message);

    sm_matching_free(matching);
    sm_matcher_free(matcher);
    sm_source_close(source);
    sm_options_free(options);
    return (int)status;
}
