# shellcheck shell=bash
# Commands and options come from the program's own help, so they cannot fall behind it.

_shadowmatch() {
    local program=$1 current=$2 previous=$3 words
    [[ $current == = ]] && current=
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
    case $previous in
    --metric) words="euclidean sqeuclidean manhattan cosine haversine mahalanobis" ;;
    --algorithm) words="shadow local-ratio" ;;
    --decimal) words="point comma" ;;
    --delimiter) words="tab comma semicolon pipe space" ;;
    --format) words="edgelist csv tsv matrix ranked mtx dimacs metis dimacs10 sme u32u32 u32u32f32 u64u64f64 i64i64" ;;
    --io) words="uring pread" ;;
    --merge) words="sum max min mean none" ;;
    --model) words="uniform rmat" ;;
    --simd) words="none avx2 auto" ;;
    --spread) words="source target" ;;
    --weights) words="exact f32" ;;
    *)
        if [[ $COMP_CWORD -eq 1 ]]; then
            words="$("$program" --help | sed -n 's/^  \([a-z]*\)  .*/\1/p') --help --version"
        elif [[ $current == -* ]]; then
            words=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null |
                sed -n 's/^  \(-.,\|   \) \(--[a-z-]*\).*/\2/p')
        else
            return
        fi
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _shadowmatch shadowmatch shadowmatch-mpi
