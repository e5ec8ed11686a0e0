-- Arguments: the method, and a file that holds the body.
---@param args string[]
function init(args)
  wrk.method = args[1]
  local body = assert(io.open(args[2], "rb")):read("*a")
  if #body > 0 then
    wrk.body = body
  end
end

-- Prints requests, microseconds, the 99th percentile in microseconds, and failures.
---@param summary table
---@param latency userdata
function done(summary, latency)
  local failures = 0
  for _, count in pairs(summary.errors) do
    failures = failures + count
  end
  print("result", summary.requests, summary.duration, latency:percentile(99), failures)
end
