// The whole public interface of zerovar.
#pragma once

#include <zerovar/coupling/estimate.hpp>
#include <zerovar/coupling/solve.hpp>
#include <zerovar/coupling/study.hpp>
#include <zerovar/formats/diffusion.hpp>
#include <zerovar/formats/read.hpp>
#include <zerovar/models/approximation.hpp>
#include <zerovar/models/input_error.hpp>
#include <zerovar/models/interval.hpp>
#include <zerovar/models/number.hpp>
#include <zerovar/models/problem.hpp>
#include <zerovar/models/process.hpp>
#include <zerovar/reports/report.hpp>
#include <zerovar/simulation/options.hpp>
#include <zerovar/simulation/result.hpp>
#include <zerovar/simulation/sample.hpp>
#include <zerovar/simulation/simulate.hpp>
#include <zerovar/solvers/truncation.hpp>
