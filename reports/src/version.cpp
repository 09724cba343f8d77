#include <zerovar/reports/report.hpp>

namespace zerovar {

std::string_view version() { return ZEROVAR_VERSION; }

}  // namespace zerovar
