module Calls

open Library

type Heir() =
    inherit Client()

let Run () =
    String.concat ", " [ Client().Describe(); Client("a").Describe(); Client(retries = 1).Describe(); string (Batch("a", null).Count()) ]
