// What --help and the man page say around the flags.
#pragma once

namespace zerovar::cli {

inline constexpr const char* kSummary =
    "Estimates probabilities and expectations of Markov models, with intervals. A rough\n"
    "numerical solution, found automatically, takes the noise out of the simulation.\n";

inline constexpr const char* kMainFooter = R"(Examples:
  zerovar run tandem.prism --property 'S=? [ q1 + q2 >= 40 ]'
  zerovar study tandem.prism --property 'R=? [ S ]' --report study.html
  zerovar check workshop.prism workshop.props

'zerovar run --help' lists the flags.)";

inline constexpr const char* kSolversFooter =
    R"(Solvers for chains: truncation, aggregation, galerkin, fluid, perron and formula. Join them
with '+' to extend a table (truncation+galerkin), or as joint controls (galerkin+fluid).
For diffusions: finite-difference, projection, galerkin and formula.
For queues and random walks: integral-equation, heavy-traffic and formula.

Methods: plain, control and importance. For queues and random walks also minh-sorli, cramer,
maximum, ladder, maximum-difference, ladder-difference, maximum-control, ladder-control and
ladder-controls. For passage times also simple and overlapping.

)";

inline constexpr const char* kRunFooter =
    R"(The run stops at the first of --rel-error, --abs-error and --samples that is met. Giving
any of them removes the default. Ctrl-C prints the result so far.

Examples:
  zerovar run workshop.prism workshop.props
  zerovar run workshop.prism workshop.props --property backlog --rel-error 0.001 --json
  zerovar run tandem.prism --property 'P=? [ F<=100 q2 >= 30 ]' --method importance
  zerovar run tandem.prism --property 'R=? [ S ]' --method plain --samples 1e4
  zerovar run gene.xml --property 'R{"P"}=? [ I=50 ]' --const k=1:0.5:4 --report sweep.html

Exit status: 0 done, 1 internal failure, 2 bad input or a refused question,
3 a result falls short of what was asked.)";

inline constexpr const char* kSolveFooter =
    R"(Without --resolution, the solver grows until its value settles to the precision asked.

Example:
  zerovar solve tandem.prism --property 'R=? [ S ]' --resolution 500 --csv u.csv

Exit status: 0 done, 1 internal failure, 2 bad input or a refused question,
3 the time limit or Ctrl-C came first.)";

inline constexpr const char* kStudyFooter =
    R"(Times refer to the precision of --rel-error or --abs-error. --samples is per row.

Examples:
  zerovar study tandem.prism --property 'R=? [ S ]' --report study.html
  zerovar study tandem.prism --property 'R=? [ S ]' --resolution 30,100,300 --method control

Exit status: 0 done, 1 internal failure, 2 bad input or a refused question,
3 a limit or Ctrl-C left rows out.)";

inline constexpr const char* kSampleFooter =
    R"(A path ends at --horizon or --until, or where the question of --property ends it. With none
of them, a queue or a random walk gives exact draws of its long run, a chain runs to time 100,
and a diffusion to time 1.

Examples:
  zerovar sample queue.toml --samples 10000 --csv waits.csv
  zerovar sample tandem.prism --horizon 50 --samples 3

Exit status: 0 done, 1 internal failure, 2 bad input, 3 a limit or Ctrl-C came first.)";

inline constexpr const char* kCheckFooter = R"(Example:
  zerovar check workshop.prism workshop.props

Exit status: 0 all was understood, 2 bad input or a refused question.)";

}  // namespace zerovar::cli
