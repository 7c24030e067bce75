namespace Caller

open Shop

type Calls =
    static member Open(vault: Kept) = vault.Open()
    static member Virtual(vault: Kept) = vault.Virtual()
    static member Task(vault: Large) = vault.Task()
    static member Async(vault: Large) = vault.Async()
    static member Calls(vault: Large) = vault.Calls()
