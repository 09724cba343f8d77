#pragma once

namespace zerovar::cli {

/// From now on, the first Ctrl-C or SIGTERM only sets interrupted(). A second ends the program.
void catch_interrupts();

bool interrupted();

}  // namespace zerovar::cli
